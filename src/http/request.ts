// Reads a request's URL and headers, whichever framework has received it.
import type { IncomingHttpHeaders } from 'node:http';
import { type SerializeOptions, serialize } from 'cookie';

/** The parts of a request that tell how the browser has reached us. */
interface Connection {
  readonly headers: IncomingHttpHeaders;
  readonly socket?: object;
}

/** The headers that describe one connection, and must not be passed on to another. */
export const HOP_BY_HOP = /^(connection|expect|keep-alive|proxy-connection|te|trailer|transfer-encoding|upgrade)$/;

/** A URL without its query. */
export function pathOf(url: string): string {
  const query = url.indexOf('?');
  return query < 0 ? url : url.slice(0, query);
}

/** Whether `url` is the path `prefix`, or lies below it. */
export function isBelow(prefix: string, url: string): boolean {
  const next = url[prefix.length];
  return url.startsWith(prefix) && (next === undefined || next === '/' || next === '?');
}

/** Whether the browser used HTTPS, to us or to the first proxy on the way. */
export function isSecure(request: Connection): boolean {
  const encrypted = (request.socket as { encrypted?: boolean } | undefined)?.encrypted;
  return encrypted === true || firstOf(request.headers['x-forwarded-proto']) === 'https';
}

/** A `Set-Cookie` value for the sender of `request`. By default it is for the whole site, whose pages must see it too. */
export function cookieFor(request: Connection, name: string, value: string, options?: SerializeOptions): string {
  return serialize(name, value, { path: '/', httpOnly: true, sameSite: 'lax', secure: isSecure(request), ...options });
}

/** The first value of a header to which each proxy adds its own, in lower case. */
export function firstOf(header: string | string[] | undefined): string | undefined {
  return header === undefined ? undefined : String(header).split(',')[0]?.trim().toLowerCase();
}

export function hasBody(headers: IncomingHttpHeaders): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

export function bearerTokenOf({ authorization }: IncomingHttpHeaders): string | undefined {
  return authorization && /^Bearer +(.+)$/i.exec(authorization)?.[1];
}
