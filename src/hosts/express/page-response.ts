import type { ServerResponse } from 'node:http';
import { LinkInjector } from '../../http/pages/link-injector.ts';
import type { PageRequest, Pages } from '../../http/pages/pages.ts';
import { isPage, LARGEST_BUFFERED, reviseHead, reviseOtherHead } from '../../http/pages/rewrite.ts';
import { applyHead, bodyIn, headersIn, rememberHead } from './arguments.ts';
import { type Call, intercept, type Method } from './intercept.ts';

/** What is done with the host's calls from now on. */
type Phase = 'new' | 'waiting' | 'passing' | 'dropping' | 'collecting' | 'streaming';

/**
 * Does to one of the host's responses what the plugin's `onSend` hook does. Whether it is a page is known when the host
 * starts to send it, and by then its own session and auth middleware has run.
 */
export class PageResponse {
  readonly #pages: Pages;
  readonly #request: PageRequest;
  readonly #response: ServerResponse;
  readonly #isAdmin: () => Promise<boolean>;
  readonly #forward: Call;
  #phase: Phase = 'new';
  #injector: LinkInjector | undefined;
  /** What the host has written and we have not sent. */
  #held: Buffer[] = [];
  #heldBytes = 0;
  #ended: { readonly callback: (() => void) | undefined } | undefined;

  constructor(pages: Pages, request: PageRequest, response: ServerResponse, isAdmin: () => Promise<boolean>) {
    this.#pages = pages;
    this.#request = request;
    this.#response = response;
    this.#isAdmin = isAdmin;
    this.#forward = intercept(response, (method, args) => this.#handle(method, args));
  }

  #handle(method: Method, args: readonly unknown[]): unknown {
    const response = this.#response;
    const isFirst = this.#phase === 'new';
    if (isFirst && !this.#isPage(method, args)) this.#phase = this.#phaseOfOther(method, args);
    if (this.#phase === 'passing') return this.#forward(method, args);
    const begins = this.#phase === 'new';

    if (method === 'writeHead') {
      if (begins) applyHead(response, args);
    } else if (!this.#ended) this.#take(method, args);
    const flowing = begins ? this.#begin() : this.#flush();
    return method === 'write' ? flowing : response;
  }

  #isPage(method: Method, args: readonly unknown[]): boolean {
    const response = this.#response;
    if (method !== 'writeHead')
      return !response.headersSent && isPage(response.statusCode, (name) => response.getHeader(name));
    const given = new Map(headersIn(args));
    return isPage(args[0] as number, (name) => given.get(name) ?? response.getHeader(name));
  }

  /** A response that is not a page passes, unless the validators that we hid from the host make it a 304. */
  #phaseOfOther(method: Method, args: readonly unknown[]): Phase {
    const response = this.#response;
    if (response.headersSent || !this.#pages.conditions.areHidden(this.#request)) return 'passing';
    if (method === 'writeHead') applyHead(response, args);
    if (reviseOtherHead(this.#pages, this.#request, response) === 'keep') return 'passing';
    response.statusMessage = '';
    // The client need not wait while the host reads a large file for nothing.
    this.#forward('writeHead', [response.statusCode]);
    response.flushHeaders();
    return 'dropping';
  }

  #take(method: 'write' | 'end', args: readonly unknown[]): void {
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
    const script = this.#pages.forAdmin(this.#request, response.statusCode, this.#isAdmin);
    if (!script) return this.#proceed('');
    // Node would refuse a second answer, such as that of a handler that has forgotten to return.
    const restoreHead = rememberHead(response);
    script
      .then((url) => {
        restoreHead();
        const paused = this.#heldBytes > LARGEST_BUFFERED;
        if (this.#proceed(url) && paused) response.emit('drain');
      })
      .catch((error: Error) => response.destroy(error));
    return this.#flush();
  }

  #proceed(script: string): boolean {
    const response = this.#response;
    const length = Number(response.getHeader('content-length'));
    const fate = reviseHead(
      this.#pages,
      this.#request,
      response,
      (name, value) => response.setHeader(name, value),
      script,
    );
    if (typeof fate === 'object') this.#injector = new LinkInjector(fate, true);
    const whole = this.#injector && (this.#ended || length <= LARGEST_BUFFERED);
    this.#phase = fate === 'drop' ? 'dropping' : whole ? 'collecting' : 'streaming';
    return this.#flush();
  }

  /** Sends what can be sent, and returns whether the host may go on writing. */
  #flush(): boolean {
    const [response, phase, ended] = [this.#response, this.#phase, this.#ended];
    if (phase === 'waiting') return this.#heldBytes <= LARGEST_BUFFERED;
    if (phase === 'collecting' && !ended) return true;
    const held = Buffer.concat(this.#held);
    [this.#held, this.#heldBytes] = [[], 0];
    if (phase === 'dropping' && !ended) return true;

    const text = this.#injector?.[ended ? 'end' : 'write'](held.toString('latin1'));
    const bytes = text === undefined ? held : Buffer.from(text, 'latin1');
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
    return bytes.length === 0 || this.#forward('write', [bytes]) !== false;
  }
}
