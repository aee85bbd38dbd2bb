import { type InjectOptions, LinkInjector } from './link-injector.ts';
import type { PageCache } from './page-cache.ts';

/** A body of a known length up to this is read whole, so that it keeps a `Content-Length`. */
export const LARGEST_BUFFERED = 4 * 1024 * 1024;

/** Puts the links into one page's body, whole or part by part. */
export class BodyRewriter {
  /** Whether a streamed body should be read to its end first, so that it keeps a `Content-Length`. */
  readonly wantsWhole: boolean;
  readonly #options: InjectOptions;
  readonly #cache: PageCache;
  #injector: LinkInjector | undefined;

  /** `length` is the `Content-Length` that the host gave, or NaN. */
  constructor(options: InjectOptions, cache: PageCache, length: number) {
    this.#options = options;
    this.#cache = cache;
    this.wantsWhole = length <= LARGEST_BUFFERED;
  }

  /** Takes the whole page as text. */
  text(page: string): string {
    return this.#cache.text(this.#options, page);
  }

  /** Takes the next bytes, and returns as many as can be sent. After the last ones, that is all that is left. */
  bytes(chunk: Buffer, isLast: boolean): Buffer {
    this.#injector ??= new LinkInjector(this.#options, true);
    return Buffer.from(this.#injector[isLast ? 'end' : 'write'](chunk.toString('latin1')), 'latin1');
  }
}
