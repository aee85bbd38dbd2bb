import { decodePath } from '../../shared/paths.ts';
import type { Link } from '../../site/links/catalog.ts';
import type { FileStamp } from './own-links.ts';
import type { View } from './views.ts';

/** What we need to know of a page to tell where its links lead. */
export interface LinkingPage {
  /** The page's path as the browser sees it, against which relative links are resolved. */
  readonly path: string;
  readonly host: string | undefined;
  /** The host that a proxy says it was asked for. Anyone can claim one, so it is compared but never written. */
  readonly forwardedHost: string | undefined;
  readonly secure: boolean;
  readonly stamp: FileStamp;
  readonly view: View;
}

/** The pair that a page's link leads to, or may lead to. */
interface LinkMatch {
  readonly link: Link;
  /** How we know: by an `address` that we serve or were told, by the theme's `file`, or only by its `name`. */
  readonly by: 'address' | 'file' | 'name';
  /** The page's link, in the form that `linkedAs` takes. */
  readonly url: string;
  /** The origin that the link is to keep, because it is the template's own CDN. */
  readonly otherOrigin?: string | undefined;
}

/** Stands for the page's own origin while URLs are resolved, since the `Host` header may not be a valid one. */
const OWN_HOST = 'own.invalid';
/** The hash in a name such as `main.3f2a9c1b.css` or `main-3f2a9c1b.min.css`. */
const FINGERPRINT = /[.-][\da-f]{8,64}(?=(?:\.min)?\.css$)/i;

/** Resolves the links of one page as a browser does, and finds the pairs behind them. */
export class LinkMatcher {
  /** The origin to put before our paths. It is empty unless the page's `<base>` names another host. */
  ownOrigin = '';
  readonly #page: LinkingPage;
  #base: string;
  #hasBaseTag = false;

  constructor(page: LinkingPage) {
    this.#page = page;
    this.#base = `http://${OWN_HOST}${page.path}`;
  }

  /** Takes the `href` of a `<base>` tag. Only the first counts. */
  setBase(href: string): void {
    if (this.#hasBaseTag) return;
    this.#hasBaseTag = true;
    const url = URL.parse(href, this.#base);
    if (!url?.host) return;
    this.#base = url.href;
    const own = `${this.#page.secure ? 'https' : 'http'}://${this.#page.host ?? ''}`;
    if (!this.#isOwnHost(url)) this.ownOrigin = URL.parse(own)?.origin ?? '';
  }

  match(href: string): LinkMatch | undefined {
    const target = URL.parse(href, this.#base);
    if (!target) return undefined;
    const { view, path, stamp } = this.#page;
    const otherOrigin = this.#otherOriginOf(href, target);
    const host = otherOrigin?.replace(/^https?:/, '') ?? '';
    const file = decodePath(target.pathname);
    const url = host + file;
    const told = view.linkedAs.get(url);
    if (told) return { link: told, by: 'address', url };

    const ours = view.links.get(file);
    if (ours) {
      // We assume that another host with the same path is a CDN in front of us.
      const isCdnUrl = ours.url !== ours.ownUrl && ours.url.replace(/^https?:/, '').startsWith(`${host}/`);
      return { link: ours, by: 'address', url, otherOrigin: isCdnUrl ? undefined : otherOrigin };
    }
    // A template that joins a base and a path may double the slash, which file servers take for one.
    const tidy = file.replace(/\/{2,}/g, '/');
    const match = view.ownLinks.find(tidy, path, stamp);
    if (match) return { link: match.link, by: match.isSure && !host ? 'file' : 'name', url };
    // A name with a hash may be a copy of the pair's file that an asset pipeline has made. Only a person can tell.
    const original = FINGERPRINT.test(tidy)
      ? view.ownLinks.find(tidy.replace(FINGERPRINT, ''), path, stamp)
      : undefined;
    return original && { link: original.link, by: 'name', url };
  }

  /** The origin of `target` as the page writes it, unless that is the page's own. */
  #otherOriginOf(href: string, target: URL): string | undefined {
    // `linkTags` and `styleUrl` return root-relative paths, so such a path is ours whatever `<base>` says.
    if (this.#isOwnHost(target) || /^\s*\/[^/\\\s]/.test(href)) return undefined;
    return href.trimStart().startsWith('//') ? `//${target.host}` : target.origin;
  }

  #isOwnHost({ host }: URL): boolean {
    return host === OWN_HOST || host === this.#page.host || host === this.#page.forwardedHost;
  }
}
