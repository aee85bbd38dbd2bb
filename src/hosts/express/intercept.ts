// Takes over `writeHead`, `write` and `end` of a response, and reads the many forms of their arguments.
import type { ServerResponse } from 'node:http';

const METHODS = ['writeHead', 'write', 'end'] as const;

/** The methods by which a response is sent. */
export type Method = (typeof METHODS)[number];

/** Calls one of those methods. */
export type Call = (method: Method, args: readonly unknown[]) => unknown;

type Sender = (...args: unknown[]) => unknown;
type Header = readonly [name: string, value: string | string[]];

/**
 * Redirects the methods that send `response` to `handle`, and returns a function that calls the real ones.
 *
 * Later middleware, such as compression, wraps the same methods and would hand us compressed bytes. So we stay the
 * outermost wrapper. A method that it assigns is put below ours, and the method of ours that it has saved only forwards.
 */
export function intercept(response: ServerResponse, handle: Call): Call {
  const below = {} as Record<Method, Sender>;
  let forwarding = false;
  for (const method of METHODS) {
    let top: Sender;
    const set = (next: Sender): void => {
      const ours: Sender = (...args) =>
        top === ours && !forwarding ? handle(method, args) : next.apply(response, args);
      below[method] = next;
      top = ours;
    };
    set(response[method] as Sender);
    Object.defineProperty(response, method, { configurable: true, enumerable: true, get: () => top, set });
  }
  return (method, args) => {
    const before = forwarding;
    forwarding = true;
    try {
      return below[method].apply(response, [...args]);
    } finally {
      forwarding = before;
    }
  };
}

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

/** A copy of the bytes in a call of `write` or `end`, and its callback. */
export function bodyIn(args: readonly unknown[]): { bytes: Buffer; callback: (() => void) | undefined } {
  const [chunk, encoding] = args.filter((arg) => typeof arg !== 'function');
  const bytes =
    typeof chunk === 'string'
      ? Buffer.from(chunk, (encoding ?? undefined) as BufferEncoding | undefined)
      : Buffer.from((chunk ?? []) as Uint8Array);
  return { bytes, callback: args.find((arg) => typeof arg === 'function') as (() => void) | undefined };
}
