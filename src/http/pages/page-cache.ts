import { LRUCache } from 'lru-cache';
import type { InjectOptions } from './link-injector.ts';

const KEPT_CHARACTERS = 4 * 1024 * 1024;
/** Keeping a text costs the garbage collector more than adding its links, so a page that varies is kept only now and then. */
const RETRY_AFTER = 64;

interface CachedPage {
  readonly page: InjectOptions;
  readonly before: string | Buffer;
  readonly after: string | Buffer;
  /** How many responses in a row have had another text than the cached one. */
  misses: number;
}

/** Caches whole pages with their links. Most visitors get the same HTML, which then is only compared. */
export class PageCache {
  readonly #last = new LRUCache<string, CachedPage>({
    max: 200,
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: ({ after }) => after.length * 2 + 1,
  });

  /** What `addLinks` has made of the same body the last time, or makes of it now. */
  get<Body extends string | Buffer>(page: InjectOptions, before: Body, addLinks: () => Body): Body {
    // A nonce differs in every response, so caching such a page is useless. A shared look's is seldom asked for.
    if (page.policies?.length || page.bar) return addLinks();
    // One path can have a page for each look.
    const key = `${page.wanted[0]?.hash}${page.path}`;
    const last = this.#last.get(key);
    if (last && isSameBody(last.before, before) && isSame(last.page, page)) {
      last.misses = 0;
      return last.after as Body;
    }
    const after = addLinks();
    const misses = last ? ++last.misses : 0;
    if (misses % RETRY_AFTER <= 1) {
      // The host may write other bytes into its buffer later.
      this.#last.set(key, { page, before: typeof before === 'string' ? before : Buffer.from(before), after, misses });
    }
    return after;
  }
}

function isSameBody(a: string | Buffer, b: string | Buffer): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : a.equals(b);
}

function isSame(a: InjectOptions, b: InjectOptions): boolean {
  const isSameOrigin = a.host === b.host && a.forwardedHost === b.forwardedHost && a.secure === b.secure;
  const hasSameLinks = a.view === b.view && a.wanted === b.wanted && a.script === b.script;
  return isSameOrigin && hasSameLinks && a.stamp.modified === b.stamp.modified && !a.onLinks === !b.onLinks;
}
