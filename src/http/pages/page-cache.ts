import { LRUCache } from 'lru-cache';
import type { InjectOptions } from './link-injector.ts';

const KEPT_CHARACTERS = 4 * 1024 * 1024;
/**
 * Storing a page costs the garbage collector more than adding its links does. So a page whose text keeps changing is
 * stored again only after this many misses.
 */
const RETRY_AFTER = 64;

interface CachedPage {
  readonly options: InjectOptions;
  readonly before: string | Buffer;
  readonly after: string | Buffer;
  /** How many responses in a row have differed from the cached one. */
  misses: number;
}

/** Caches whole pages with their links. Most visitors get the same HTML, which then only has to be compared. */
export class PageCache {
  readonly #pages = new LRUCache<string, CachedPage>({
    max: 200,
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: ({ after }) => after.length * 2 + 1,
  });

  /** What `addLinks` has made of the same body the last time, or makes of it now. */
  get<Body extends string | Buffer>(options: InjectOptions, before: Body, addLinks: () => Body): Body {
    // A nonce differs in every response, and a page behind a share link is seldom asked for.
    if (options.policies.length > 0 || options.bar) return addLinks();
    const key = (options.view.look ?? '') + options.path + options.query;
    const last = this.#pages.get(key);
    if (last && isSameBody(last.before, before) && haveSameEffect(last.options, options)) {
      last.misses = 0;
      return last.after as Body;
    }
    const after = addLinks();
    const misses = last ? ++last.misses : 0;
    if (misses % RETRY_AFTER > 1) return after;
    // The host may write other bytes into its buffer later. A page that needed no edit still shares that buffer.
    this.#pages.set(key, { options, before: copyOf(before), after: copyOf(after), misses });
    return after;
  }
}

function copyOf(body: string | Buffer): string | Buffer {
  return typeof body === 'string' ? body : Buffer.from(body);
}

function isSameBody(a: string | Buffer, b: string | Buffer): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : a.equals(b);
}

function haveSameEffect(a: InjectOptions, b: InjectOptions): boolean {
  const isSameOrigin = a.host === b.host && a.forwardedHost === b.forwardedHost && a.secure === b.secure;
  const hasSameLinks = a.view === b.view && a.wanted === b.wanted && a.script === b.script;
  return isSameOrigin && hasSameLinks && a.stamp.modified === b.stamp.modified && !a.onLinks === !b.onLinks;
}
