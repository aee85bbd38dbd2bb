// What this process has learned from the pages that it has sent. It is only in memory, so a visitor causes no write.
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic, PairStatus, SiteWarning } from '../../shared/types/index.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Catalog } from './catalog.ts';
import { dismissedLinks } from './doubled-links.ts';

const MAX_DOUBLES = 20;
const MAX_SERVED = 100;
const MAX_URL_LENGTH = 500;

interface SightedTheme {
  readonly snapshot: Snapshot;
  readonly catalog: Catalog;
  emit(event: 'warning', warning: SiteWarning): unknown;
}

/** The stylesheets of one page. */
export interface PageLinks {
  /** The `cssPath` of each pair that it loads. */
  readonly loaded: Pick<ReadonlySet<string>, 'has' | 'keys'>;
  /** The template's links that may load a pair a second time. Each URL maps to that pair's `cssPath`. */
  readonly doubles: ReadonlyMap<string, string>;
}

/** Which pages load the pairs, where a page may load one twice, and whether caches keep old links. */
export class Sightings {
  readonly #theme: SightedTheme;
  /** A page that loads each pair, by the pair's `cssPath`. */
  readonly #pages = new Map<string, string>();
  /** The links that may load a pair a second time, by their URL. */
  readonly #doubles = new Map<string, { readonly cssPath: string; readonly page: string }>();
  readonly #served = new Map<string, string>();
  /** One page that caches may keep for too long. It stands for all of them, as they usually share the cause. */
  #longLived: { readonly path: string; readonly header: string } | undefined;
  #hasLoggedLifetime = false;

  constructor(theme: SightedTheme) {
    this.#theme = theme;
  }

  /** The URL paths that the host has been seen to answer with a pair's file, each with that file. */
  get served(): ReadonlyMap<string, string> {
    return this.#served;
  }

  /** What pages have shown about the site as a whole. */
  get warnings(): SiteWarning[] {
    return this.#longLived ? [advise(diagnose('PAGE_CACHED_LONG', this.#longLived), 'SHORTEN_PAGE_LIFETIME')] : [];
  }

  /** Notes the header that lets caches keep the page at `path` for too long, or that the page has none. */
  noteLifetime(path: string, header: string | undefined): void {
    if (this.#longLived?.path === path) this.#longLived = undefined;
    if (!header || path.length >= (this.#longLived?.path.length ?? MAX_URL_LENGTH)) return;
    this.#longLived = { path, header };
    if (this.#hasLoggedLifetime) return;
    this.#hasLoggedLifetime = true;
    for (const warning of this.warnings) this.#theme.emit('warning', warning);
  }

  /** Notes that the host answers `url` with `file`. Returns whether that is new. */
  noteServed(url: string, file: string): boolean {
    if (this.#served.has(url) || this.#served.size >= MAX_SERVED) return false;
    this.#served.set(url, file);
    this.#doubles.delete(url);
    return true;
  }

  /** Notes the stylesheets of the page at the path `page`, in place of what was known of that page. */
  notePage(page: string, { loaded, doubles }: PageLinks): void {
    if (page.length > MAX_URL_LENGTH) return;
    this.#noteLoaded(page, loaded);
    this.#noteDoubles(page, doubles);
  }

  /** `status` with what pages have shown about its pair. */
  addTo(status: PairStatus): PairStatus {
    const seenOn = this.#pages.get(status.cssPath);
    const warnings = [...this.#doubles]
      .filter(([url, { cssPath }]) => cssPath === status.cssPath && !this.#isSettled(url))
      .map(([url, { cssPath, page }]) => this.#warning(url, cssPath, page));
    return { ...status, ...(seenOn && { seenOn }), warnings: [...warnings, ...status.warnings] };
  }

  #noteLoaded(page: string, loaded: PageLinks['loaded']): void {
    for (const [cssPath, known] of this.#pages) if (known === page && !loaded.has(cssPath)) this.#pages.delete(cssPath);
    // The shortest path is kept. It is the one that an owner knows best, and the least likely to hold a secret.
    for (const cssPath of loaded.keys()) {
      if (page.length < (this.#pages.get(cssPath)?.length ?? Infinity)) this.#pages.set(cssPath, page);
    }
  }

  #noteDoubles(page: string, doubles: PageLinks['doubles']): void {
    for (const [url, known] of this.#doubles) {
      const isGone = known.page === page && doubles.get(url) !== known.cssPath;
      if (isGone || this.#isSettled(url)) this.#doubles.delete(url);
    }
    for (const [url, cssPath] of doubles) {
      const hasRoom = this.#doubles.size < MAX_DOUBLES && url.length <= MAX_URL_LENGTH;
      if (!hasRoom || this.#doubles.has(url) || this.#isSettled(url)) continue;
      this.#doubles.set(url, { cssPath, page });
      this.#theme.emit('warning', this.#warning(url, cssPath, page));
    }
  }

  /** Whether an admin has said what `url` is. */
  #isSettled(url: string): boolean {
    const { stored, targets } = this.#theme.snapshot;
    return dismissedLinks(stored).includes(url) || targets.some(({ pair }) => pair.linkedAs?.includes(url));
  }

  #warning(url: string, cssPath: string, page: string): Diagnostic {
    const ours = this.#theme.catalog.linkOf(cssPath)?.url ?? cssPath;
    return advise(diagnose('LINK_DOUBLED', { page, url, ours, cssPath }), 'ADVICE_LINKED_AS', { url });
  }
}
