import { finished, pipeline, Readable, Transform } from 'node:stream';
import type { Coding } from './codings.ts';
import { type InjectOptions, LinkInjector } from './link-injector.ts';
import type { PageCache } from './page-cache.ts';

/** A body of a known length up to this is read whole, so that it keeps a `Content-Length`. */
export const LARGEST_BUFFERED = 4 * 1024 * 1024;

/** Puts the links into one page's body, whole or part by part. */
export class BodyRewriter {
  /** Whether a streamed body should be read to its end first, so that it keeps a `Content-Length`. */
  readonly wantsWhole: boolean;
  /** How the host has compressed the body. Then only `rewrite` and `stream` can take it. */
  readonly coding: Coding | undefined;
  readonly #options: InjectOptions;
  readonly #cache: PageCache;
  #injector: LinkInjector | undefined;

  /** `length` is the `Content-Length` that the host gave, or NaN. */
  constructor(options: InjectOptions, cache: PageCache, length: number, coding: Coding | undefined) {
    this.coding = coding;
    this.#options = options;
    this.#cache = cache;
    this.wantsWhole = length <= LARGEST_BUFFERED;
  }

  /** Takes a body in any of its usual forms. A stream stays one, unless its length was known. */
  rewrite(body: string | Buffer | Readable): string | Buffer | Readable | Promise<Buffer> {
    if (body instanceof Buffer && !this.coding) return this.#wholeBytes(body);
    if (typeof body === 'string' && !this.coding) return this.#wholeText(body);
    if (typeof body === 'string' || Buffer.isBuffer(body)) return readWhole(this.stream(Readable.from([body])));
    if (!this.wantsWhole) return this.stream(body);
    return this.coding ? readWhole(this.stream(body)) : readWhole(body).then((bytes) => this.#wholeBytes(bytes));
  }

  /** Takes the body as a stream. An error on the way destroys the stream that is returned. */
  stream(body: Readable): Readable {
    const inject = new Transform({
      transform: (chunk: Buffer, _encoding, done) => done(null, this.bytes(chunk, false)),
      flush: (done) => done(null, this.bytes(Buffer.alloc(0), true)),
    });
    const [decode, encode] = this.coding?.() ?? [];
    if (decode && encode) return pipeline(body, decode, inject, encode, () => undefined);
    // `pipeline` does the same, but takes longer to set up than a page takes to send.
    finished(body, { writable: false }, (error) => error && inject.destroy(error));
    return body.pipe(inject.on('close', () => body.destroy()));
  }

  /** Takes the next bytes, and returns as many as can be sent. After the last ones, that is all that is left. */
  bytes(chunk: Buffer, isLast: boolean): Buffer {
    this.#injector ??= new LinkInjector(this.#options, true);
    const pieces = this.#injector[isLast ? 'end' : 'write'](chunk.toString('latin1'));
    // Joining the pieces first would copy the page once more.
    const bytes = Buffer.allocUnsafe(pieces.reduce((sum, piece) => sum + piece.length, 0));
    pieces.reduce((offset, piece) => offset + bytes.write(piece, offset, 'latin1'), 0);
    return bytes;
  }

  #wholeBytes(body: Buffer): Buffer {
    return this.#cache.get(this.#options, body, () => this.bytes(body, true));
  }

  #wholeText(body: string): string {
    return this.#cache.get(this.#options, body, () => ''.concat(...new LinkInjector(this.#options, false).end(body)));
  }
}

/** All of a stream's bytes. Node's own `buffer` goes through a `Blob`, which costs more than adding the links does. */
function readWhole(body: Readable): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  return new Promise((resolve, reject) => {
    finished(body, { writable: false }, (error) => {
      if (error) reject(error);
      else resolve(chunks.length === 1 && Buffer.isBuffer(chunks[0]) ? chunks[0] : Buffer.concat(chunks));
    });
    body.on('data', (chunk: Uint8Array | string) =>
      chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk),
    );
    body.resume();
  });
}

/** `body` as a stream of Node, if it is a stream of any kind. */
export function streamOf(body: unknown): Readable | undefined {
  if (body instanceof ReadableStream) return Readable.fromWeb(body);
  return typeof (body as Readable | null)?.pipe === 'function' ? (body as Readable) : undefined;
}
