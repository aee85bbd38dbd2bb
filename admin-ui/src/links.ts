/** The page's links to the stylesheet at `url`, whichever version they ask for and whichever host, such as a CDN. */
export function linksTo(page: Document, url: string): HTMLLinkElement[] {
  return linksAt(page, [decodeURIComponent(new URL(url, location.href).pathname)]);
}

/** The page's stylesheet links that have one of these decoded paths. */
export function linksAt(page: Document, paths: readonly string[]): HTMLLinkElement[] {
  return [...page.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')].filter(({ href }) => {
    try {
      return paths.includes(decodeURIComponent(new URL(href).pathname));
    } catch {
      return false;
    }
  });
}

/** A copy of the link with its nonce, which Firefox leaves out of a clone. */
export function cloneLink(link: HTMLLinkElement): HTMLLinkElement {
  return Object.assign(link.cloneNode() as HTMLLinkElement, { nonce: link.nonce });
}
