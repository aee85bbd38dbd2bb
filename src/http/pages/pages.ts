import type { IncomingHttpHeaders } from 'node:http';
import path from 'node:path';
import { diagnose } from '../../shared/diagnostic.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import type { Code, Params } from '../../shared/messages.ts';
import { decodePath } from '../../shared/paths.ts';
import type { Link } from '../../site/links/catalog.ts';
import type { Theme } from '../../theme.ts';
import { hasSessionCookie } from '../admin-token.ts';
import { longLifetimeIn } from '../cache-lifetime.ts';
import { languageOf } from '../language.ts';
import type { Head, PageRequest, Visitor } from '../message.ts';
import type { HttpOptions } from '../options.ts';
import { firstOf, isSecure } from '../origin.ts';
import { shareBar } from '../share.ts';
import { Conditions, pathOf, tagText } from './conditions.ts';
import type { Policy } from './csp.ts';
import { stampOf } from './file-stamp.ts';
import { Integrity } from './integrity.ts';
import type { InjectOptions } from './link-injector.ts';
import type { ThemeLocation } from './own-links.ts';
import { PageCache } from './page-cache.ts';
import { type Area, type View, Views } from './views.ts';

const TAG_MARK = '-scss-';
const QUIET_CHECK_MS = 1000;

/** What is known of one response when its links are chosen. */
interface PageFacts extends Pick<InjectOptions, 'script' | 'stamp' | 'policies'> {
  readonly status: number;
}

/** What happens to the host's HTML pages, whichever framework sends them. */
export class Pages {
  readonly cache = new PageCache();
  readonly conditions = new Conditions();
  readonly #integrity: Integrity;
  readonly #theme: Theme;
  readonly #http: HttpOptions;
  /** The reasons for which we have told the log that a page got no links. */
  readonly #reported = new Set<Code>();
  #lastQuietCheck = Number.NEGATIVE_INFINITY;
  #prepared: Views | undefined;

  /** The paths in `http` are the whole ones, at which requests arrive. */
  constructor(theme: Theme, http: HttpOptions) {
    this.#theme = theme;
    this.#http = http;
    // This invalidates the cached pages that were made before the integrity value was known.
    this.#integrity = new Integrity(theme, () => (this.#prepared = undefined));
  }

  /** What a proxy takes off the front of a page's path before we see it. */
  get basePath(): string {
    return this.#http.basePath;
  }

  /** Whether there is any link to add or to update. */
  get hasLinks(): boolean {
    return this.#theme.catalog.links.size > 0;
  }

  /** The links for a request. `named` is what the option `look` has said. Our own page is never in a look. */
  viewOf(request: PageRequest, named?: unknown): View {
    return isBelow(this.#http.pagePath, request.url) ? this.#views.in(undefined) : this.#views.of(request, named);
  }

  /**
   * Returns the function that, for an admin, checks the pairs and resolves to the live reload script's URL, and for
   * anyone else to an empty string. Returns undefined if neither applies to this request.
   */
  forAdmin(request: PageRequest, head: Head, visitor: Visitor): ((view: View) => Promise<string>) | undefined {
    const [status, hasPolicy] = [head.statusCode, head.getHeader('content-security-policy') !== undefined];
    const { method, url, headers } = request;
    const { checkOn, basePath, pagePath } = this.#http;
    const checks = status < 300 && (checkOn === 'any-page' || this.#contextOf(url) === 'admin');
    const { watch } = this.#theme.snapshot.settings;
    // An open page can only follow `watch` being switched on if it has the script already. So a person in a browser
    // gets it beforehand, wherever that costs visitors no call of `authorize` and cannot offend the page's policy.
    const isSignedIn = headers.cookie !== undefined && (checks || hasSessionCookie(headers));
    const waits = isSignedIn && !hasPolicy && !this.#theme.options.locked.watch;
    const live = (watch || waits) && url.split('?')[0] !== pagePath;
    if (!(checks || live) || method !== 'GET' || !isNavigation(headers)) return undefined;
    return async ({ look }) => {
      if (!(await visitor.isAdmin())) return '';
      if (checks) await this.#theme.check('page', look);
      return live
        ? `${basePath}${pagePath}/live.js${look === undefined ? '' : `?look=${encodeURIComponent(look)}`}`
        : '';
    };
  }

  /** With `any-page`, an admin's client-side navigation starts a check too. Nothing waits for it. */
  noticeFetch({ method, url, headers }: PageRequest, type: unknown, visitor: Visitor): void {
    const { checkOn, pagePath } = this.#http;
    const isDue = (): boolean => performance.now() - this.#lastQuietCheck >= QUIET_CHECK_MS;
    if (checkOn !== 'any-page' || method !== 'GET' || !isDue() || isBelow(pagePath, url)) return;
    // Browsers say what a request is for only on HTTPS and localhost. Elsewhere we go by the answer's type.
    const isFetch =
      (headers['sec-fetch-dest'] ?? 'empty') === 'empty' &&
      !/^(image|font|video|audio)\/|css|javascript/.test(String(type));
    if (!isFetch || (isNavigation(headers) && /html/.test(String(type)))) return;
    void visitor.isAdmin().then((yes) => {
      if (!yes || !isDue()) return;
      this.#lastQuietCheck = performance.now();
      void this.#theme.check('page');
    });
  }

  /** Learns from the host's answer for a stylesheet whether that URL is a pair's file. */
  noticeFile({ url }: PageRequest, status: number, header: (name: string) => unknown): void {
    if (!url.includes('.css') || (status !== 200 && status !== 304)) return;
    const whole = decodePath(this.basePath + pathOf(url));
    const file = this.#prepared?.fileBehind(whole, stampOf(header));
    if (file) this.noteServed(whole, file);
  }

  /** Learns from a page's headers whether caches may keep it, and its links, for too long. */
  noticeLifetime({ url }: PageRequest, head: Head): void {
    if (head.statusCode === 200) this.#theme.sightings.noteLifetime(this.basePath + pathOf(url), longLifetimeIn(head));
  }

  /** Takes note that the host answers the URL path `url` with this file of the theme. */
  noteServed(url: string, file: string): void {
    // New views give the pages new entity tags, and invalidate the cached ones.
    if (this.#theme.sightings.noteServed(url, file)) this.#prepared = undefined;
  }

  /** Tells the log that a page is unstyled, once for each reason. */
  reportUnlinked(code: Code, { url }: PageRequest, params: Params = {}): void {
    if (this.#reported.has(code) || this.wantedAt(url).length === 0) return;
    this.#reported.add(code);
    this.#theme.emit('warning', diagnose(code, { ...params, path: pathOf(url).slice(0, 200) }));
  }

  injectOptions(request: PageRequest, view: View, { status, stamp, script, policies }: PageFacts): InjectOptions {
    const { url, headers } = request;
    return {
      path: this.#http.basePath + url,
      host: headers.host ?? firstOf(headers[':authority']),
      forwardedHost: firstOf(headers['x-forwarded-host']),
      secure: isSecure(request),
      view,
      stamp,
      wanted: view.wanted[this.#contextOf(url)],
      bar: view.isShared
        ? shareBar(this.#theme.catalog.publicUrl, view.look as string, languageOf(request))
        : undefined,
      script,
      policies,
      integrity: this.#integrity,
      // Anyone can ask for an error page, at any path.
      onLinks:
        status === 200 ? (links) => this.#theme.sightings.notePage(this.basePath + pathOf(url), links) : undefined,
      // A script may well fetch a fragment, but a browser shows one only for want of a head.
      onFragment:
        headers['sec-fetch-dest'] === 'document' ? () => this.reportUnlinked('PAGE_WITHOUT_HEAD', request) : undefined,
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
  entityTag(etag: string, view: View, policies: readonly Policy[]): string {
    const nonces = policies.length > 0 ? `-${shortHash(hashOf(JSON.stringify(policies)))}` : '';
    return tagText(etag) + TAG_MARK + view.fingerprint + nonces;
  }

  /** The links that the page at `url` must have. */
  wantedAt(url: string): readonly Link[] {
    return this.#views.in(undefined).wanted[this.#contextOf(url)];
  }

  #contextOf(url: string): Area {
    return isBelow(this.#http.adminPrefix, url) || isBelow(this.#http.pagePath, url) ? 'admin' : 'frontend';
  }

  get #views(): Views {
    const { catalog, snapshot } = this.#theme;
    if (this.#prepared?.catalog !== catalog) this.#prepared = new Views(catalog, snapshot, this.#location);
    return this.#prepared;
  }

  get #location(): ThemeLocation {
    const { options, catalog, sightings } = this.#theme;
    const { root, parentRoot = root } = options.engine;
    return {
      folders: [...new Set([options.outputDir, root, parentRoot])],
      name: path.basename(root),
      prefixes: [this.basePath, this.basePath + this.#http.prefix, catalog.publicUrl],
      served: sightings.served,
    };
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
