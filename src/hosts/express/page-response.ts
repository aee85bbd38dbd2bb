import type { ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import type { PageRequest, Visitor } from '../../http/pages/adapter.ts';
import { type BodyRewriter, LARGEST_BUFFERED } from '../../http/pages/body-rewriter.ts';
import type { Pages, Rewrite } from '../../http/pages/pages.ts';
import { headOf } from '../response-head.ts';
import { applyHead, bodyIn, type Call, headersIn, intercept, type Method } from './intercept.ts';

/** How the host's further calls of `write` and `end` are handled. */
type Phase =
  | 'new' // The host has sent nothing yet.
  | 'waiting' // They are held back until we know what to do with the body.
  | 'passing' // They go through untouched.
  | 'dropping' // They are discarded, since the response has become a 304 or a redirect.
  | 'collecting' // They are held back until the end, so that the page keeps a Content-Length.
  | 'streaming' // They are sent on as they come, with links if the response is a page.
  | 'recoding'; // They are decompressed, given links and compressed again.

/**
 * Does to one of the host's responses what the plugin's `onSend` hook does. Whether it is a page is known when the host
 * starts to send it, and by then its own session and auth middleware has run.
 */
export class PageResponse {
  readonly #pages: Pages;
  readonly #request: PageRequest;
  readonly #response: ServerResponse;
  readonly #visitor: () => Visitor;
  readonly #forward: Call;
  #phase: Phase = 'new';
  #rewriter: BodyRewriter | undefined;
  /** Takes the host's bytes while they are being recoded. */
  #input: PassThrough | undefined;
  /** What the host has written and we have not sent. */
  #held: Buffer[] = [];
  #heldBytes = 0;
  #ended: { readonly callback: (() => void) | undefined } | undefined;

  constructor(pages: Pages, request: PageRequest, response: ServerResponse, visitor: () => Visitor) {
    this.#pages = pages;
    this.#request = request;
    this.#response = response;
    this.#visitor = visitor;
    this.#forward = intercept(response, (method, args) => this.#handle(method, args));
  }

  #handle(method: Method, args: readonly unknown[]): unknown {
    const response = this.#response;
    const isFirst = this.#phase === 'new';
    if (isFirst && !this.#concernsUs(method, args)) this.#phase = 'passing';
    if (this.#phase === 'passing') return this.#forward(method, args);

    if (method !== 'writeHead') this.#take(method, args);
    else if (isFirst) applyHead(response, args);
    const flowing = isFirst ? this.#begin() : this.#flush();
    return method === 'write' ? flowing : response;
  }

  /** The status and headers may still be in the arguments of `writeHead`, and not in the response. */
  #concernsUs(method: Method, args: readonly unknown[]): boolean {
    const response = this.#response;
    if (response.headersSent) return false;
    const given = new Map(method === 'writeHead' ? headersIn(args) : []);
    const statusCode = method === 'writeHead' ? (args[0] as number) : response.statusCode;
    const getHeader = (name: string): unknown => given.get(name) ?? response.getHeader(name);
    return this.#pages.concerns(this.#request, { statusCode, getHeader }, this.#visitor());
  }

  #take(method: 'write' | 'end', args: readonly unknown[]): void {
    if (this.#ended) return;
    const { bytes, callback } = bodyIn(args);
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    if (method === 'end') {
      this.#ended = { callback };
      Object.defineProperty(this.#response, 'writableEnded', { configurable: true, value: true });
    } else if (callback) process.nextTick(callback);
  }

  #begin(): boolean {
    const response = this.#response;
    this.#phase = 'waiting';
    // As far as the host can tell, its response has begun.
    Object.defineProperty(response, 'headersSent', { configurable: true, value: true });
    const rewrite = this.#pages.rewrite(this.#request, headOf(response), this.#visitor());
    if (!(rewrite instanceof Promise)) return this.#proceed(rewrite);
    rewrite
      .then((decided) => {
        const paused = this.#heldBytes > LARGEST_BUFFERED;
        if (this.#proceed(decided) && paused) response.emit('drain');
        // Compression middleware buffers until `flush` is called, and the host may have called it while we held the bytes.
        if (this.#phase === 'streaming') (response as { flush?: () => void }).flush?.();
      })
      .catch((error: Error) => response.destroy(error));
    return this.#flush();
  }

  #proceed(rewrite: Rewrite): boolean {
    this.#phase = 'streaming';
    if (rewrite === 'drop') {
      this.#phase = 'dropping';
      this.#response.statusMessage = '';
    } else if (rewrite !== 'keep' && !rewrite.coding) {
      this.#rewriter = rewrite;
      if (this.#ended || rewrite.wantsWhole) this.#phase = 'collecting';
    } else if (rewrite !== 'keep' && this.#request.method !== 'HEAD') this.#startRecoding(rewrite);
    return this.#flush();
  }

  /** A page that comes compressed, as from a proxy or a cache, goes through streams. */
  #startRecoding(rewriter: BodyRewriter): void {
    const response = this.#response;
    const input = new PassThrough().on('drain', () => response.emit('drain'));
    const output = rewriter.stream(input);
    this.#input = input;
    this.#phase = 'recoding';
    response.on('drain', () => output.resume()).on('close', () => output.destroy());
    output.on('data', (bytes: Buffer) => this.#forward('write', [bytes]) !== false || output.pause());
    output.on('error', (error) => response.destroy(error));
    output.on('end', () => {
      Reflect.deleteProperty(response, 'writableEnded');
      this.#phase = 'passing';
      this.#forward('end', this.#ended?.callback ? [this.#ended.callback] : []);
    });
    Reflect.deleteProperty(response, 'headersSent');
    this.#forward('writeHead', [response.statusCode]);
  }

  /** Sends what can be sent, and returns whether the host may go on writing. */
  #flush(): boolean {
    const [response, phase, ended] = [this.#response, this.#phase, this.#ended];
    if (phase === 'waiting') return this.#heldBytes <= LARGEST_BUFFERED;
    if (phase === 'collecting' && !ended) return true;
    const held = Buffer.concat(this.#held);
    [this.#held, this.#heldBytes] = [[], 0];
    if (this.#input && !ended) return this.#input.write(held);
    if (this.#input) return this.#input.writableEnded || Boolean(this.#input.end(held));

    const bytes = phase === 'dropping' ? Buffer.alloc(0) : (this.#rewriter?.bytes(held, ended !== undefined) ?? held);
    for (const pretended of ['headersSent', 'writableEnded']) Reflect.deleteProperty(response, pretended);
    if (ended) {
      // A response must not have both a Transfer-Encoding and a Content-Length.
      const hasLength = phase === 'collecting' && !response.hasHeader('transfer-encoding');
      if (hasLength && this.#request.method !== 'HEAD') response.setHeader('content-length', bytes.length);
      this.#phase = 'passing';
      if (ended.callback) response.once('finish', ended.callback);
      this.#forward('end', phase === 'dropping' ? [] : [bytes]);
      return true;
    }
    if (!response.headersSent) this.#forward('writeHead', [response.statusCode]);
    // The client need not wait while the host reads a large file for nothing.
    if (phase === 'dropping') response.flushHeaders();
    return bytes.length === 0 || this.#forward('write', [bytes]) !== false;
  }
}
