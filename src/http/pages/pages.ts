import type { IncomingHttpHeaders } from 'node:http';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { decodePath } from '../../shared/paths.ts';
import type { Context } from '../../shared/types.ts';
import type { Catalog, Link } from '../../theme/status/catalog.ts';
import type { Theme } from '../../theme/theme.ts';
import type { HttpOptions } from '../options.ts';
import { firstOf, isSecure } from '../origin.ts';
import { Conditions, tagText } from './conditions.ts';
import type { Policy } from './csp.ts';
import { Integrity } from './integrity.ts';
import type { InjectOptions } from './link-injector.ts';
import type { PageRequest } from './message.ts';
import { PageCache } from './page-cache.ts';

const TAG_MARK = '-scss-';

/** The two parts of a site, each with its own stylesheets. */
type Area = Exclude<Context, 'none'>;

interface Prepared {
  readonly catalog: Catalog;
  readonly links: ReadonlyMap<string, Link>;
  readonly wanted: Readonly<Record<Area, readonly Link[]>>;
  readonly fingerprint: string;
}

/** What happens to the host's HTML pages, whichever framework sends them. */
export class Pages {
  readonly cache = new PageCache();
  readonly conditions = new Conditions();
  readonly #integrity: Integrity;
  readonly #theme: Theme;
  readonly #adminPrefix: string;
  readonly #basePath: string;
  #prepared: Prepared | undefined;

  /** `adminPrefix` is the whole path at which requests arrive. */
  constructor(theme: Theme, { adminPrefix, basePath }: HttpOptions) {
    this.#theme = theme;
    this.#adminPrefix = adminPrefix;
    this.#basePath = basePath;
    // This invalidates the cached pages that were made before the integrity value was known.
    this.#integrity = new Integrity(theme, () => (this.#prepared = undefined));
  }

  /** Whether there is any link to add or to update. */
  get hasLinks(): boolean {
    return this.#theme.catalog.links.size > 0;
  }

  /**
   * For an admin, checks the pairs and resolves to the live reload script's URL, or to an empty string.
   * Returns undefined, without calling `isAdmin`, if neither applies to this request.
   */
  forAdmin(request: PageRequest, status: number, isAdmin: () => Promise<boolean>): Promise<string> | undefined {
    const { method, url, headers } = request;
    const checks = status < 300 && this.#contextOf(url) === 'admin';
    const ownPage = `${this.#adminPrefix}/scss`;
    const live = this.#theme.snapshot.settings.watch && url.split('?')[0] !== ownPage;
    if (!(checks || live) || method !== 'GET' || !isNavigation(headers)) return undefined;
    return isAdmin().then(async (yes) => {
      if (yes && checks) await this.#theme.check('page');
      return yes && live ? `${this.#basePath}${ownPage}/live.js` : '';
    });
  }

  injectOptions(request: PageRequest, script: string, policies: readonly Policy[]): InjectOptions {
    const { url, headers } = request;
    const { links, wanted } = this.#prepare();
    return {
      path: this.#basePath + url,
      host: headers.host ?? firstOf(headers[':authority']),
      forwardedHost: firstOf(headers['x-forwarded-host']),
      secure: isSecure(request),
      links,
      wanted: wanted[this.#contextOf(url)],
      script,
      policies,
      integrity: this.#integrity,
    };
  }

  /** Keeps the host from answering a conditional or range request from its page without our links. */
  hideConditions(request: PageRequest): void {
    if (this.hasLinks) this.conditions.hide(request);
  }

  /**
   * The text of the entity tag for a page that the host has tagged `etag`, together with today's links. It covers
   * the nonces too: a 304 would put the new policy over a cached page that has the old nonce.
   */
  entityTag(etag: string, policies: readonly Policy[]): string {
    const nonces = policies.length > 0 ? `-${shortHash(hashOf(JSON.stringify(policies)))}` : '';
    return tagText(etag) + TAG_MARK + this.#prepare().fingerprint + nonces;
  }

  #contextOf(url: string): Area {
    return isBelow(this.#adminPrefix, url) ? 'admin' : 'frontend';
  }

  #prepare(): Prepared {
    const { catalog } = this.#theme;
    if (this.#prepared?.catalog === catalog) return this.#prepared;
    const all = [...catalog.links.values()];
    const added = all.filter(({ exists }) => exists && catalog.autoEnqueue);
    const addedTo = (context: Context): Link[] => added.filter((link) => link.context === context);
    this.#prepared = {
      catalog,
      links: new Map(all.map((link) => [decodePath(link.url.split('?')[0] as string), link])),
      wanted: { frontend: addedTo('frontend'), admin: addedTo('admin') },
      fingerprint: shortHash(hashOf(JSON.stringify([all, catalog.autoEnqueue]))),
    };
    return this.#prepared;
  }
}

/** Whether `url` is the path `prefix`, or lies below it. */
export function isBelow(prefix: string, url: string): boolean {
  const next = url[prefix.length];
  return url.startsWith(prefix) && (next === undefined || next === '/' || next === '?');
}

/** Whether a person is loading a page, as opposed to a script that fetches one. */
function isNavigation(headers: IncomingHttpHeaders): boolean {
  if (headers['x-requested-with'] === 'XMLHttpRequest' || headers['hx-request']) return false;
  const destination = headers['sec-fetch-dest'];
  if (destination) return ['document', 'iframe', 'frame'].includes(String(destination));
  const { accept = '*/*' } = headers;
  return accept.includes('text/html') || accept === '*/*';
}
