/** The address from which the browser loaded a page. */
export interface PageAddress {
  /** The page's path as the browser sees it, against which relative links are resolved. */
  readonly path: string;
  readonly host: string | undefined;
  /** The host that a proxy says it was asked for. Anyone can claim one, so it is compared but never written. */
  readonly forwardedHost: string | undefined;
  readonly secure: boolean;
}

/** Where a URL in a page leads. */
export interface Destination {
  readonly path: string;
  /** Its origin as the page writes it, unless that is ours. */
  readonly otherOrigin: string | undefined;
}

const OWN_ORIGIN = 'http://own.invalid';

/** Resolves the URLs of one page as a browser does. */
export class PageUrls {
  /** The origin to put before our paths. It is empty unless the page's `<base>` names another host. */
  ownOrigin = '';
  readonly #page: PageAddress;
  #base: string;
  #hasBase = false;

  constructor(page: PageAddress) {
    this.#page = page;
    this.#base = OWN_ORIGIN + page.path;
  }

  /** Takes the `href` of a `<base>` tag. Only the first counts. */
  setBase(href: string): void {
    if (this.#hasBase) return;
    this.#hasBase = true;
    const url = this.#parse(href);
    if (!url?.host) return;
    this.#base = url.href;
    const own = `${this.#page.secure ? 'https' : 'http'}://${this.#page.host ?? ''}`;
    if (!this.#isOwn(url) && URL.canParse(own)) this.ownOrigin = new URL(own).origin;
  }

  /** Where `href` leads, if it is a URL. */
  resolve(href: string): Destination | undefined {
    const url = this.#parse(href);
    if (!url) return undefined;
    // `linkTags` and `styleUrl` return root-relative paths, so such a path is ours whatever `<base>` says.
    const isOwn = this.#isOwn(url) || /^\s*\/[^/\\\s]/.test(href);
    const origin = href.trimStart().startsWith('//') ? `//${url.host}` : url.origin;
    return { path: url.pathname, otherOrigin: isOwn ? undefined : origin };
  }

  #parse(href: string): URL | undefined {
    return URL.parse(href, this.#base) ?? undefined;
  }

  #isOwn({ origin, host }: URL): boolean {
    return origin === OWN_ORIGIN || host === this.#page.host || host === this.#page.forwardedHost;
  }
}
