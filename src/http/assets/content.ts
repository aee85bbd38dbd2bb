import type { IncomingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import { mediaType } from '../../shared/media-type.ts';

/** A response that is ready to send. */
export interface HttpResponse {
  readonly status: 200 | 302 | 304;
  readonly headers: Record<string, string>;
  readonly body: Buffer | undefined;
}

type Encoding = 'br' | 'gzip';

/** Negotiator's published types lack the option `preferred`. */
interface Negotiating {
  encoding(available: string[], options: { preferred: string[] }): string | undefined;
}

/** Brotli's best level takes 35 times as long as this one, and its output is only a tenth smaller. */
const QUICK_BROTLI = 5;
const LARGEST_RECOMPRESSED = 4 * 1024 * 1024;
const COMPRESSIBLE = /^text\/|json|xml|font\/[ot]tf|fontobject/;

/** Browsers send only a few different `Accept-Encoding` headers. */
const encodings = new LRUCache<string, Encoding | 'identity'>({
  max: 100,
  memoMethod: (header) => {
    const accepted: Negotiating = new Negotiator({ headers: { 'accept-encoding': header } });
    // The highest q-value wins, and this order settles a tie.
    const preferred = ['br', 'gzip', 'identity'];
    return (accepted.encoding(preferred, { preferred }) ?? 'identity') as Encoding | 'identity';
  },
});

/** Whether an `If-None-Match` header names the entity tag with the text `tag`. */
export function matchesTag(header: string | undefined, tag: string): boolean {
  return header !== undefined && (header === '*' || header.includes(`"${tag}"`));
}

/** Some bytes that are served from memory. Each encoding of them is made once, off the event loop. */
export class Content {
  readonly bytes: Buffer;
  readonly hash: string;
  readonly #encoded: Partial<Record<Encoding, Buffer | Promise<Buffer>>> = {};
  #recompressed = false;

  constructor(bytes: Buffer, hash: string) {
    this.bytes = bytes;
    this.hash = hash;
  }

  /**
   * The response to a request with `request`'s headers, or a promise of it while its encoding is being made.
   * `headers` is filled in and becomes the response's.
   */
  respond(request: IncomingHttpHeaders, headers: Record<string, string>): HttpResponse | Promise<HttpResponse> {
    const compressible = COMPRESSIBLE.test(headers['content-type'] ?? '');
    const encoding = compressible ? encodings.memo(request['accept-encoding'] ?? '') : 'identity';
    if (compressible) headers.vary = 'Accept-Encoding';
    // A weak tag says that the bytes may differ where the content does not.
    headers.etag = encoding === 'identity' ? `"${this.hash}"` : `W/"${this.hash}"`;
    if (matchesTag(request['if-none-match'], this.hash)) return { status: 304, headers, body: undefined };
    if (encoding === 'identity') return { status: 200, headers, body: this.bytes };
    headers['content-encoding'] = encoding;
    const body = this.#encode(encoding);
    const ok = (body: Buffer): HttpResponse => ({ status: 200, headers, body });
    return body instanceof Promise ? body.then(ok) : ok(body);
  }

  /** Compresses again at Brotli's best level, which pays off for content that is served for a long time. */
  async recompress(): Promise<void> {
    if (this.#recompressed || this.bytes.length > LARGEST_RECOMPRESSED) return;
    this.#recompressed = true;
    await this.#encode('br');
    this.#encoded.br = await brotli(this.bytes, zlib.constants.BROTLI_MAX_QUALITY);
  }

  #encode(encoding: Encoding): Buffer | Promise<Buffer> {
    this.#encoded[encoding] ??= (
      encoding === 'br' ? brotli(this.bytes, QUICK_BROTLI) : promisify(zlib.gzip)(this.bytes)
    ).then((body) => (this.#encoded[encoding] = body));
    return this.#encoded[encoding];
  }
}

function brotli(bytes: Buffer, quality: number): Promise<Buffer> {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_SIZE_HINT } = zlib.constants;
  const params = { [BROTLI_PARAM_QUALITY]: quality, [BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return promisify(zlib.brotliCompress)(bytes, { params });
}

/** The headers for `file`. Only a URL whose `h` matches the content is immutable; any other must be revalidated. */
export function headersFor(file: string, immutable: boolean): Record<string, string> {
  const type = file.endsWith('.css') ? 'text/css; charset=utf-8' : mediaType(file);
  const headers: Record<string, string> = {
    'content-type': type,
    'cache-control': immutable ? 'public, max-age=31536000, immutable' : 'no-cache',
    'x-content-type-options': 'nosniff',
  };
  // An SVG that is opened as a page could otherwise run scripts as the site.
  if (type === 'image/svg+xml') headers['content-security-policy'] = "script-src 'none'";
  return headers;
}
