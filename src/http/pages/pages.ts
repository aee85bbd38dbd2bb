import { diagnose } from '../../shared/diagnostic.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import type { Code, Params } from '../../shared/messages.ts';
import type { Theme } from '../../theme.ts';
import { languageOf } from '../language.ts';
import type { HttpOptions } from '../options.ts';
import { firstOf, isSecure, pathOf } from '../request.ts';
import { shareBar } from '../share.ts';
import type { Head, PageRequest, ReadonlyHead, Visitor } from './adapter.ts';
import { AdminChecks } from './admin-checks.ts';
import { BodyRewriter } from './body-rewriter.ts';
import { forbidCaching, limitSharedCaching, longLifetimeIn } from './caching.ts';
import { codingOf } from './codings.ts';
import { Conditions, retag } from './conditions.ts';
import { policiesOf } from './csp.ts';
import type { InjectOptions } from './link-injector.ts';
import { stampOf } from './own-links.ts';
import { PageCache } from './page-cache.ts';
import { areaOf, type View, Views } from './views.ts';

/** What becomes of a response's body: it is kept, it is dropped, or it gets its links from this rewriter. */
export type Rewrite = 'keep' | 'drop' | BodyRewriter;

/** Gives the host's HTML pages their links. An adapter calls `hideConditions` before the host runs, and `rewrite` after. */
export class Pages {
  readonly views: Views;
  readonly #theme: Theme;
  readonly #http: HttpOptions;
  readonly #checks: AdminChecks;
  readonly #conditions = new Conditions();
  readonly #cache = new PageCache();
  /** The reasons for which we have told the log that a page got no links. */
  readonly #reported = new Set<Code>();

  /** The paths in `http` must include Fastify's prefix, as those of requests do. */
  constructor(theme: Theme, http: HttpOptions) {
    this.#theme = theme;
    this.#http = http;
    this.#checks = new AdminChecks(theme, http);
    this.views = new Views(theme, http);
  }

  /** Keeps the host from answering a conditional or range request from its page without our links. */
  hideConditions(request: PageRequest): void {
    if (this.#hasLinks) this.#conditions.hide(request);
  }

  /** For an adapter that must do work to call `rewrite`: whether that is needed. If not, we are done with the response. */
  concerns(request: PageRequest, head: ReadonlyHead, visitor: Visitor): boolean {
    if (isPage(head) || this.#conditions.areHidden(request)) return true;
    this.#notice(request, head, visitor);
    return false;
  }

  /**
   * Handles one response of the host. It checks the pairs before an admin's page, adjusts `head`, and returns what to
   * do with the body. The result is a promise only if we have to ask the host who is there.
   */
  rewrite(request: PageRequest, head: Head, visitor: Visitor): Rewrite | Promise<Rewrite> {
    this.#notice(request, head, visitor);
    if (!isPage(head)) return this.#conditions.answerForHost(request, head);
    const forAdmin = this.#checks.forPage(request, head);
    if (!forAdmin && !visitor.look) return this.#rewritePage(request, head, this.views.of(request), '');

    const restoreHead = head.remember?.();
    return (async () => {
      const named = await visitor.look?.();
      const isAdmin = forAdmin && (await visitor.isAdmin());
      const script = isAdmin ? await this.#checks.run(forAdmin, this.views.of(request, named).look) : '';
      restoreHead?.();
      // The check may have changed the links, so the view is asked for again.
      return this.#rewritePage(request, head, this.views.of(request, named), script);
    })();
  }

  get #hasLinks(): boolean {
    return this.#theme.catalog.links.size > 0;
  }

  #notice(request: PageRequest, head: ReadonlyHead, visitor: Visitor): void {
    this.#checks.noticeFetch(request, head, visitor);
    this.views.noticeStylesheet(request.url, head);
  }

  /** Adjusts the status and headers for the page as it will be with its links, and with `script` unless that is empty. */
  #rewritePage(request: PageRequest, head: Head, view: View, script: string): Rewrite {
    const contentEncoding = String(head.getHeader('content-encoding') ?? 'identity');
    const coding = codingOf(contentEncoding);
    const unreadable = coding || contentEncoding === 'identity' ? wideCharsetOf(head) : contentEncoding;
    if (unreadable) this.#reportUnlinked('PAGE_UNREADABLE', request, { encoding: unreadable.slice(0, 50) });
    if (unreadable || !this.#hasLinks) return this.#conditions.answerForHost(request, head);
    if (head.statusCode === 206) return this.#conditions.redirectToWhole(request, head);

    const options = this.#injectOptions(request, head, view, script);
    this.#conditions.prepareRewrite(request, head);
    limitSharedCaching(head);
    if (head.statusCode === 200) this.#theme.sightings.noteLifetime(options.path, longLifetimeIn(head));
    if (view.isShared) head.header('x-robots-tag', 'noindex');
    // What only an admin or the holder of a share link gets must not reach other visitors through a cache.
    if (script || view.isShared) forbidCaching(head);
    else if (options.stamp.etag !== undefined && retag(request, head, tagSuffix(options))) return 'drop';
    return new BodyRewriter(options, this.#cache, coding);
  }

  #injectOptions(request: PageRequest, head: Head, view: View, script: string): InjectOptions {
    const { url, headers } = request;
    const { catalog, sightings } = this.#theme;
    const path = this.#http.basePath + pathOf(url);
    const isShownAlone = headers['sec-fetch-dest'] === 'document';
    return {
      path,
      query: url.slice(pathOf(url).length),
      host: headers.host ?? firstOf(headers[':authority']),
      forwardedHost: firstOf(headers['x-forwarded-host']),
      secure: isSecure(request),
      view,
      wanted: view.wanted[areaOf(url, this.#http)],
      script,
      bar: view.isShared ? shareBar(catalog.publicUrl, view.look as string, languageOf(request)) : undefined,
      stamp: stampOf(head),
      policies: policiesOf(head),
      integrity: this.views.integrity,
      // Error pages teach us nothing, since anyone can ask for one at any path.
      onLinks: head.statusCode === 200 ? (links) => sightings.notePage(path, links) : undefined,
      // A script may well fetch a fragment. If a browser shows one by itself, the template lacks its head.
      onFragment: isShownAlone ? () => this.#reportUnlinked('PAGE_WITHOUT_HEAD', request) : undefined,
    };
  }

  /** Tells the log that a page is unstyled, once for each reason. */
  #reportUnlinked(code: Code, { url }: PageRequest, params: Params = {}): void {
    if (this.#reported.has(code) || this.views.wantedAt(url).length === 0) return;
    this.#reported.add(code);
    this.#theme.emit('warning', diagnose(code, { ...params, path: pathOf(url).slice(0, 200) }));
  }
}

/** Whether a response is HTML for the browser to show, or a range of it. */
function isPage(head: ReadonlyHead): boolean {
  if (head.statusCode === 204 || head.statusCode === 304) return false;
  if (!/^text\/html/i.test(String(head.getHeader('content-type')))) return false;
  return !String(head.getHeader('content-disposition')).startsWith('attachment');
}

/** The page's charset, if it is one in which the ASCII that we add would be garbage. */
function wideCharsetOf(head: ReadonlyHead): string | undefined {
  return /charset="?(utf-(16|32)\w*)/i.exec(String(head.getHeader('content-type')))?.[1];
}

/**
 * What we append to the host's entity tag, so that it changes with the links. It covers the nonces too: a 304 would
 * put the new policy over a cached page that has the old nonce.
 */
function tagSuffix({ view, policies }: InjectOptions): string {
  const nonces = policies.length > 0 ? `-${shortHash(hashOf(JSON.stringify(policies)))}` : '';
  return `-scss-${view.fingerprint}${nonces}`;
}
