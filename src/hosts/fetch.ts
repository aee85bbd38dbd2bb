// The entry point of `theme-scss/fetch`, for hosts on Node that work with `Request` and `Response`.
import '../files/not-bundled.ts';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { takesFile } from '../http/admin/api/files.ts';
import { BODY_LIMIT } from '../http/admin/api/routes.ts';
import type { Head } from '../http/pages/adapter.ts';
import { CONDITIONS } from '../http/pages/conditions.ts';
import { createGuest, type GuestOptions, type Handle } from './guest.ts';
import { NO_BODY, type Visit } from './inner-app.ts';

/** The plugin's options, and `log`. `authorize` and `requestHeaders` get the request and the host's context. */
export interface FetchOptions<Context = unknown> extends GuestOptions<[request: Request, context: Context]> {}

/** Answers our own URLs, and gives the host's pages their links. `next` gives the host's response. */
export interface FetchHandler<Context = unknown> extends Handle {
  (request: Request, next: () => Response | Promise<Response>, context?: Context): Promise<Response>;
}

/** What we use of Hono's and Astro's contexts. Another host's may have none of it. */
interface HostContext {
  readonly clientAddress?: string;
  readonly env?: { readonly incoming?: IncomingMessage };
  readonly req?: { arrayBuffer?(): Promise<ArrayBuffer> };
  get?(name: string): unknown;
  readonly finalized?: boolean;
  res?: Response | undefined;
}

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createFetchHandler<Context = unknown>(
  options: FetchOptions<Context> = {},
): Promise<FetchHandler<Context>> {
  const guest = await createGuest(options);
  const handler = async (...[request, next, context]: Parameters<FetchHandler<Context>>): Promise<Response> => {
    const { pathname, search, host, protocol } = new URL(request.url);
    const url = pathname + search;
    const headers: IncomingHttpHeaders = {
      host,
      'x-forwarded-proto': protocol.slice(0, -1),
      ...Object.fromEntries(request.headers),
    };
    const hostContext: HostContext = Object(context);
    const visit: Visit<[Request, Context]> = {
      args: [request, context as Context],
      headers,
      ip: addressOf(hostContext),
      nonce: nonceOf(hostContext),
    };
    if (guest.isOurs(url)) {
      const body = await bodyOf(request, hostContext);
      const own = await guest.app.answer(
        request.method,
        url,
        { ...visit, isBodyLost: body === null },
        body ?? undefined,
      );
      const stream = own?.body && (Readable.toWeb(own.body) as ReadableStream);
      if (own) return new Response(stream, { status: own.status, headers: own.headers });
    }

    const page = { method: request.method, url, headers };
    guest.pages.hideConditions(page);
    syncConditions(request, headers);
    const response = await next();
    const head = new ResponseHead(response, nonceOf(hostContext));
    const rewrite = await guest.pages.rewrite(page, head, guest.visitorOf(visit));
    syncConditions(request, headers);
    // Hono would copy the headers of the response that it holds onto ours, including an outdated Content-Length.
    if (head.isChanged && hostContext.finalized && hostContext.res === response) hostContext.res = undefined;
    if (rewrite === 'drop') void response.body?.cancel().catch(() => undefined);
    if (rewrite === 'keep' || !response.body) return head.isChanged ? head.with(response.body) : response;
    if (rewrite === 'drop') return head.with(null);
    const body = await rewrite.rewrite(Readable.fromWeb(response.body));
    if (body instanceof Readable) return head.with(Readable.toWeb(body) as ReadableStream);
    head.header('content-length', String(body.length));
    return head.with(body);
  };
  return Object.assign(handler, guest.handle);
}

/** The head of the host's response. We change a copy of its headers, and also the originals if they are mutable. */
class ResponseHead implements Head {
  statusCode: number;
  readonly nonce: string | undefined;
  readonly #response: Response;
  #copy: Headers | undefined;

  constructor(response: Response, nonce: string | undefined) {
    this.statusCode = response.status;
    this.nonce = nonce;
    this.#response = response;
    // fetch() has decoded the body, and has left the headers that describe the encoded one.
    if (response.url && /^(x-gzip|gzip|deflate|br)$/i.test(response.headers.get('content-encoding') ?? '')) {
      for (const name of ['content-encoding', 'content-length']) this.removeHeader(name);
    }
  }

  get isChanged(): boolean {
    return this.#copy !== undefined || this.statusCode !== this.#response.status;
  }

  getHeader(name: string): string | undefined {
    return (this.#copy ?? this.#response.headers).get(name) ?? undefined;
  }

  header(name: string, value: string | undefined): void {
    this.#copy ??= new Headers(this.#response.headers);
    for (const headers of [this.#copy, this.#response.headers]) setIfMutable(headers, name, value);
  }

  removeHeader(name: string): void {
    this.header(name, undefined);
  }

  with(body: ReadableStream | Buffer | string | null): Response {
    const status = this.statusCode;
    return new Response(NO_BODY.includes(status) ? null : body, {
      status,
      headers: this.#copy ?? this.#response.headers,
    });
  }
}

/** Page rewriting hides and restores conditional headers in `headers`, which is our copy. This does the same to `request`. */
function syncConditions(request: Request, headers: IncomingHttpHeaders): void {
  for (const name of CONDITIONS) {
    if ((request.headers.get(name) ?? undefined) !== headers[name])
      setIfMutable(request.headers, name, headers[name] as string | undefined);
  }
}

function setIfMutable(headers: Headers, name: string, value: string | undefined): void {
  try {
    if (value === undefined) headers.delete(name);
    else headers.set(name, value);
  } catch {
    // The headers of a response from fetch() are immutable, and the only way to find out is to try.
  }
}

/**
 * The request's body. Unless it is a file, we read a clone, and stop once our routes would refuse it as too large.
 * Null if the host has read it already, and, unlike Hono, has kept no copy.
 */
async function bodyOf(request: Request, { req }: HostContext): Promise<Buffer | Readable | null | undefined> {
  if (request.bodyUsed) {
    const kept = await req?.arrayBuffer?.().catch(() => undefined);
    return kept ? Buffer.from(kept) : null;
  }
  if (request.body && takesFile(request.url)) return Readable.fromWeb(request.body);
  const reader = request.body ? request.clone().body?.getReader() : undefined;
  const chunks: Uint8Array[] = [];
  for (let length = 0; reader && length <= BODY_LIMIT; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  return chunks.length > 0 ? Buffer.concat(chunks) : undefined;
}

/** The client's address, from Astro's or Hono's context: a `Request` has none. Astro throws if it does not know it. */
function addressOf(context: HostContext): string | undefined {
  try {
    return context.clientAddress ?? context.env?.incoming?.socket.remoteAddress;
  } catch {
    return undefined;
  }
}

/** Hono's `secureHeaders` makes its nonce before the handler runs. If it comes before us, it sets its header after us. */
function nonceOf(context: HostContext): string | undefined {
  const nonce = typeof context.get === 'function' ? context.get('secureHeadersNonce') : undefined;
  return typeof nonce === 'string' && /^[\w+/=-]+$/.test(nonce) ? nonce : undefined;
}
