// The entry point of `theme-scss/fetch`, for hosts on Node that speak in `Request` and `Response`.
import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { InjectOptions as Injection } from 'fastify';
import { BODY_LIMIT } from '../http/admin/routes.ts';
import type { Head } from '../http/pages/message.ts';
import { rewritePage } from '../http/pages/rewrite.ts';
import { createGuest, type GuestOptions, type Handle, type Visit } from './guest.ts';

/** The plugin's options, and `log`. `authorize` and `requestHeaders` get the request and the host's context. */
export interface FetchOptions<Context = unknown> extends GuestOptions<[request: Request, context: Context]> {}

/** Answers our own URLs, and gives the host's pages their links. `next` gives the host's response. */
export interface FetchHandler<Context = unknown> extends Handle {
  (request: Request, next: () => Response | Promise<Response>, context?: Context): Promise<Response>;
}

/** It tells the inner app which of our calls an injected request belongs to. */
const CALL_HEADER = 'x-theme-scss-call';
const CONDITIONS = ['if-none-match', 'if-modified-since', 'range'];
const NO_BODY = [204, 205, 304];

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createFetchHandler<Context = unknown>(
  options: FetchOptions<Context> = {},
): Promise<FetchHandler<Context>> {
  const calls = new Map<unknown, (raw: IncomingMessage) => void>();
  const guest = await createGuest(options, (raw) => calls.get(raw.headers[CALL_HEADER])?.(raw));

  /** The answer of our routes, or undefined if the request is the host's after all. */
  async function answer(
    request: Request,
    url: string,
    visit: Visit<[Request, Context]>,
  ): Promise<Response | undefined> {
    const id = randomUUID();
    const givenBack = new Promise<undefined>((resolve) =>
      calls.set(id, (raw) => guest.expect(raw, visit, () => resolve(undefined))),
    );
    const { 'content-length': _, 'transfer-encoding': __, ...headers } = visit.headers;
    const injected = guest.app.inject({
      method: request.method as Injection['method'],
      url,
      headers: { ...headers, [CALL_HEADER]: id },
      payload: await bodyOf(request),
      payloadAsStream: true,
    });
    const response = await Promise.race([injected, givenBack]).finally(() => calls.delete(id));
    if (!response) return undefined;
    const head = new Headers();
    for (const [name, value] of Object.entries(response.headers)) {
      if (!/^(connection|keep-alive|transfer-encoding)$/.test(name))
        for (const one of [value ?? []].flat()) head.append(name, String(one));
    }
    // A reader that goes away, as from the event stream, ends our response too.
    const stream = response.stream().once('close', () => response.raw.res.emit('close'));
    const isEmpty = NO_BODY.includes(response.statusCode) || request.method === 'HEAD';
    if (isEmpty) stream.resume();
    return new Response(isEmpty ? null : (Readable.toWeb(stream) as ReadableStream), {
      status: response.statusCode,
      headers: head,
    });
  }

  const handler = async (
    request: Request,
    next: () => Response | Promise<Response>,
    context?: Context,
  ): Promise<Response> => {
    const { pathname, search, host, protocol } = new URL(request.url);
    const url = pathname + search;
    const headers: IncomingHttpHeaders = {
      host,
      'x-forwarded-proto': protocol.slice(0, -1),
      ...Object.fromEntries(request.headers),
    };
    const visit: Visit<[Request, Context]> = { args: [request, context as Context], headers, ip: addressOf(context) };
    const own = guest.isOurs(url) && (await answer(request, url, visit));
    if (own) return own;

    const page = { method: request.method, url, headers };
    guest.pages.hideConditions(page);
    showConditions(request, headers);
    const response = await next();
    const head = new ResponseHead(response);
    const rewrite = await rewritePage(guest.pages, page, head, () => guest.isAdmin(visit));
    showConditions(request, headers);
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

/** The head of the host's response. Hono copies the old response's headers over a new one's, so we change those too. */
class ResponseHead implements Head {
  statusCode: number;
  readonly #response: Response;
  #copy: Headers | undefined;

  constructor(response: Response) {
    this.statusCode = response.status;
    this.#response = response;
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

/** Makes the request's conditional headers those that the host is meant to see. */
function showConditions(request: Request, headers: IncomingHttpHeaders): void {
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
    // Those of a response from fetch() cannot be changed, and nothing tells that beforehand.
  }
}

/** The body, but no more of it than our routes need to refuse it. The host can still read it afterwards. */
async function bodyOf(request: Request): Promise<Buffer | undefined> {
  const reader = request.body && !request.bodyUsed ? request.clone().body?.getReader() : undefined;
  const chunks: Uint8Array[] = [];
  for (let length = 0; reader && length <= BODY_LIMIT; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  return chunks.length > 0 ? Buffer.concat(chunks) : undefined;
}

/** A `Request` does not know its sender, but Astro's and Hono's contexts do. Astro's throws where it does not. */
function addressOf(context: unknown): string | undefined {
  try {
    const { clientAddress, env } = Object(context) as { clientAddress?: string; env?: { incoming?: IncomingMessage } };
    return clientAddress ?? env?.incoming?.socket.remoteAddress;
  } catch {
    return undefined;
  }
}
