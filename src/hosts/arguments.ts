// The many ways in which Node lets `writeHead`, `write` and `end` be called.
import type { ServerResponse } from 'node:http';
import type { Head } from '../http/message.ts';

type Header = readonly [name: string, value: string | string[]];

/** The headers in a call of `writeHead`, with their names in lower case. */
export function headersIn(args: readonly unknown[]): Header[] {
  const given = args.find((arg) => typeof arg === 'object' && arg !== null) ?? {};
  const list: unknown[] = Array.isArray(given) ? given : Object.entries(given);
  const flat = Array.isArray(list[0]) ? list.flat() : list;
  return flat.flatMap((name, at) => (at % 2 === 0 ? [[String(name).toLowerCase(), flat[at + 1]] as Header] : []));
}

/** Does to `response` what a call of `writeHead` would, short of sending it. */
export function applyHead(response: ServerResponse, args: readonly unknown[]): void {
  const [status, message] = args;
  const headers = headersIn(args);
  response.statusCode = status as number;
  if (typeof message === 'string') response.statusMessage = message;
  for (const [name] of headers) response.removeHeader(name);
  for (const [name, value] of headers) response.appendHeader(name, value);
}

/** `response` as a `Head`. `remember` lets us undo a second answer from a handler that forgot to return. */
export function headOf(response: ServerResponse): Head {
  // We tell the host that its response has begun. Next believes it, and would ignore our own calls of setHeader.
  const truthfully = (change: () => unknown): void => {
    const pretence = Object.getOwnPropertyDescriptor(response, 'headersSent');
    Reflect.deleteProperty(response, 'headersSent');
    change();
    if (pretence) Object.defineProperty(response, 'headersSent', pretence);
  };
  return {
    get statusCode() {
      return response.statusCode;
    },
    set statusCode(status) {
      response.statusCode = status;
    },
    getHeader: (name) => response.getHeader(name),
    header: (name, value) => truthfully(() => response.setHeader(name, value)),
    removeHeader: (name) => response.removeHeader(name),
    remember() {
      const restore = rememberHead(response);
      return () => truthfully(restore);
    },
  };
}

/** Returns a function that restores the current status and headers of `response`. */
function rememberHead(response: ServerResponse): () => void {
  const { statusCode, statusMessage } = response;
  const headers = Object.entries(structuredClone({ ...response.getHeaders() }));
  return () => {
    Object.assign(response, { statusCode, statusMessage });
    for (const name of response.getHeaderNames())
      if (!headers.some(([kept]) => kept === name)) response.removeHeader(name);
    for (const [name, value = ''] of headers)
      if (String(response.getHeader(name)) !== String(value)) response.setHeader(name, value);
  };
}

/** The bytes and the callback in a call of `write` or `end`. */
export function bodyIn(args: readonly unknown[]): { bytes: Buffer; callback: (() => void) | undefined } {
  const [chunk, encoding] = args.filter((arg) => typeof arg !== 'function');
  const bytes =
    typeof chunk === 'string'
      ? Buffer.from(chunk, (encoding ?? undefined) as BufferEncoding | undefined)
      : Buffer.from((chunk ?? []) as Uint8Array);
  return { bytes, callback: args.find((arg) => typeof arg === 'function') as (() => void) | undefined };
}
