import { finished, pipeline, Readable, Transform } from 'node:stream';
import type { Coding } from './codings.ts';
import { type InjectOptions, LinkInjector } from './link-injector.ts';
import type { PageCache } from './page-cache.ts';

/** A body of a known length up to this is read whole, so that it keeps a `Content-Length`. */
export const LARGEST_BUFFERED = 4 * 1024 * 1024;

const NO_BYTES: Buffer = Buffer.alloc(0);

/** Applies the link injector's edits to one page's body, whole or part by part. */
export class BodyRewriter {
  /** Whether a streamed body should be read to its end first, so that it keeps a `Content-Length`. */
  readonly wantsWhole: boolean;
  /** How the host has compressed the body. `bytes` cannot take a compressed one. */
  readonly coding: Coding | undefined;
  readonly #options: InjectOptions;
  readonly #cache: PageCache;
  #injector: LinkInjector | undefined;
  /** The bytes that cannot be sent yet, which are at most one tag, and their position in the page. */
  #held = NO_BYTES;
  #heldFrom = 0;

  constructor(options: InjectOptions, cache: PageCache, coding?: Coding) {
    this.coding = coding;
    this.#options = options;
    this.#cache = cache;
    this.wantsWhole = Number(options.stamp.length) <= LARGEST_BUFFERED;
  }

  /** Takes a body in any of its usual forms. A stream stays one, unless its length was known. */
  rewrite(body: string | Buffer | Readable): string | Buffer | Readable | Promise<Buffer> {
    if (typeof body === 'string' || Buffer.isBuffer(body)) {
      if (this.coding) return readWhole(this.stream(Readable.from([body])));
      return typeof body === 'string' ? this.#wholeText(body) : this.#wholeBytes(body);
    }
    if (!this.wantsWhole) return this.stream(body);
    return this.coding ? readWhole(this.stream(body)) : readWhole(body).then((bytes) => this.#wholeBytes(bytes));
  }

  /** Takes the body as a stream. An error on the way destroys the stream that is returned. */
  stream(body: Readable): Readable {
    const inject = transformWith((chunk, isLast) => this.bytes(chunk, isLast));
    const [decode, encode] = this.coding?.() ?? [];
    if (decode && encode) return pipeline(body, decode, inject, encode, () => undefined);
    // `pipeline` does the same, but takes longer to set up than a page takes to send.
    finished(body, { writable: false }, (error) => error && inject.destroy(error));
    return body.pipe(inject.on('close', () => body.destroy()));
  }

  /** Takes the next bytes, and returns as many as can be sent. After the last ones, that is all that is left. */
  bytes(chunk: Buffer, isLast: boolean): Buffer {
    this.#injector ??= new LinkInjector(this.#options, true);
    let rest = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    const pieces: Buffer[] = [];
    for (const { start, end, text } of this.#injector.read(chunk.toString('latin1'), isLast)) {
      if (start > this.#heldFrom) pieces.push(rest.subarray(0, start - this.#heldFrom));
      if (text) pieces.push(Buffer.from(text, 'latin1'));
      if (end <= this.#heldFrom) continue;
      rest = rest.subarray(end - this.#heldFrom);
      this.#heldFrom = end;
    }
    this.#held = rest;
    // Most parts of a page need no edit, and so no copy.
    return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
  }

  #wholeBytes(body: Buffer): Buffer {
    return this.#cache.get(this.#options, body, () => this.bytes(body, true));
  }

  #wholeText(body: string): string {
    return this.#cache.get(this.#options, body, () => {
      let [page, position] = ['', 0];
      for (const { start, end, text } of new LinkInjector(this.#options, false).read(body, true)) {
        page += body.slice(position, start) + text;
        position = end;
      }
      return page;
    });
  }
}

/**
 * A stream that passes each chunk through `edit`. A plain `Transform` learns of the end only after it has passed the
 * last chunk on, so the response would take one more system call and packet just to end. This one ends with that chunk.
 */
function transformWith(edit: (chunk: Buffer, isLast: boolean) => Buffer): Transform {
  let last = NO_BYTES;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      // A source that has nothing more to give says so on the next tick.
      process.nextTick(() => {
        if (!this.writableEnded || this.writableLength > chunk.length) return done(null, edit(chunk, false));
        last = chunk;
        done();
      });
    },
    flush(done) {
      // While the stream flows, it would hand the chunk to its reader before it has noted the end.
      const isFlowing = this.readableFlowing;
      if (isFlowing) this.pause();
      done(null, edit(last, true));
      if (isFlowing) this.resume();
    },
  });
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
