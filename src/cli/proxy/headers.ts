// The headers that the site gets from a visitor, and the visitor from the site.
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyRequest } from 'fastify';
import { isSameSecret, SESSION_COOKIE } from '../../http/admin-token.ts';
import { codingOf } from '../../http/pages/codings.ts';
import { bearerTokenOf, firstOf, HOP_BY_HOP, isSecure } from '../../http/request.ts';
import { SHARE_COOKIE } from '../../http/share.ts';

const OUR_COOKIE = new RegExp(String.raw`^\s*(${SESSION_COOKIE}\w*|${SHARE_COOKIE})=`);
const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/;

/** The host that the browser asked for. Unless told otherwise, nginx puts our own address into `Host`. */
export function publicHost({ host = '', 'x-forwarded-host': forwarded }: IncomingHttpHeaders): string {
  return forwarded && LOOPBACK_HOST.test(host) ? (firstOf(forwarded) as string) : host;
}

/** The request's headers without our secrets, and with what the site must know about the visitor's connection. */
export function headersForSite(request: FastifyRequest, adminToken: string | undefined): IncomingHttpHeaders {
  const headers = endToEnd(request.headers);
  const { accept, cookie, host, 'accept-encoding': codings, 'x-forwarded-for': chain } = headers;
  if (headers['x-theme-scss-token'] !== undefined) delete headers['x-theme-scss-token'];
  const bearer = bearerTokenOf(headers);
  if (bearer && adminToken && isSameSecret(bearer, adminToken)) delete headers.authorization;
  if (cookie) headers.cookie = filterList(cookie, ';', (one) => !OUR_COOKIE.test(one));
  if (headers.cookie === '') delete headers.cookie;

  // A page in a coding that we cannot undo would get no links.
  if (codings && accept?.includes('text/html')) {
    const isReadable = (one: string): boolean => codingOf(one.replace(/;.*/, '')) !== undefined;
    headers['accept-encoding'] = filterList(String(codings), ',', isReadable) || 'identity';
  }
  if (host) headers['x-forwarded-host'] ??= host;
  headers['x-forwarded-proto'] ??= 'http';
  headers['x-forwarded-for'] = chain ? `${chain}, ${request.ip}` : request.ip;
  return headers;
}

/** The headers of the site's answer. A redirect to the site's private address, `origin`, is turned to the public one. */
export function headersForVisitor(
  given: IncomingHttpHeaders,
  request: FastifyRequest,
  origin: string,
): IncomingHttpHeaders {
  const headers = endToEnd(given);
  const { location } = headers;
  if (typeof location !== 'string' || !location.startsWith(`${origin}/`)) return headers;
  const path = location.slice(origin.length);
  // If the site redirects only to get onto its own address, our version of that redirect would loop forever.
  const wouldLoop = request.method === 'GET' && path === request.originalUrl;
  const { host } = request.headers;
  if (host && !wouldLoop) headers.location = `${isSecure(request) ? 'https' : 'http'}://${host}${path}`;
  return headers;
}

/** A copy of `headers` without those that are meant for one connection, by their name or because `Connection` lists them. */
function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const listed = String(headers.connection)
    .toLowerCase()
    .split(/\s*,\s*/);
  const kept: IncomingHttpHeaders = {};
  for (const name in headers) if (!HOP_BY_HOP.test(name) && !listed.includes(name)) kept[name] = headers[name];
  return kept;
}

function filterList(list: string, separator: string, keeps: (item: string) => boolean): string {
  return list.split(separator).filter(keeps).join(separator).trim();
}
