/** The page's links to the stylesheet at `url`, whichever version they ask for and whichever host, such as a CDN. */
export function linksTo(page: Document, url: string): HTMLLinkElement[] {
  const { pathname } = new URL(url, location.href);
  return [...page.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet"][href]')].filter(
    ({ href }) => URL.canParse(href) && new URL(href).pathname === pathname,
  );
}
