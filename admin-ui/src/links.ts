/** The page's links to the stylesheet at `url`, whichever version they ask for. */
export function linksTo(page: Document, url: string): HTMLLinkElement[] {
  const wanted = new URL(url, page.baseURI);
  return [...page.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')].filter(
    ({ href }) => href.split(/[?#]/)[0] === wanted.origin + wanted.pathname,
  );
}
