// Forwards a request with Node's own client, where @fastify/http-proxy would refuse or change it.
import http, { type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasBody, pathOf } from '../../http/request.ts';
import type { Answers } from './answer.ts';
import { headersForSite, headersForVisitor } from './headers.ts';
import { isWebSocket, tunnel } from './upgrades.ts';

/** The site behind the proxy. */
export interface Upstream {
  readonly origin: string;
  /** How long the site may take to begin its answer. The body may take as long as it likes. */
  readonly timeoutMs: number;
  /** Our token, which the site must not see. */
  readonly adminToken: string | undefined;
  readonly answers: Answers;
}

/** What the library refuses in a path, or normalises as a URL parser does: dot segments, `//` in front, rare characters. */
const ODD_PATH = /^[^/]|^\/\/|\/\.\.|\/\.(\/|$)|\.\.\/|%(2e|2f|5c)|[^\w.~!$&'()*+,;=:@%/-]/i;

/** Whether the library would get `request` wrong. */
export function needsRelay({ raw, method, headers, url, originalUrl }: FastifyRequest, origin: string): boolean {
  // It does not check the site's certificate, and would ask for that of the public host.
  if (origin.startsWith('https:')) return true;
  // It accepts a WebSocket before the site has, so the site could not refuse one.
  if (isWebSocket(raw)) return true;
  // It throws on such a body.
  if ((method === 'GET' || method === 'HEAD') && hasBody(headers)) return true;
  return url !== originalUrl || ODD_PATH.test(pathOf(url));
}

/** Sends the request of `reply` to the site exactly as it came, and answers it. */
export function relay({ origin, timeoutMs, adminToken, answers }: Upstream, reply: FastifyReply): void {
  const { request } = reply;
  const { raw, method, originalUrl } = request;
  const headers = {
    ...headersForSite(request, adminToken),
    ...(raw.headers['transfer-encoding'] && { 'transfer-encoding': 'chunked' }),
    ...(isWebSocket(raw) && { connection: 'upgrade', upgrade: 'websocket' }),
  };
  const answered = new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = raw.pipe(requestTo(origin, { method, path: originalUrl, headers, timeout: timeoutMs }));
    reply.raw.on('close', () => reply.raw.writableFinished || outgoing.destroy());
    outgoing.on('timeout', () => outgoing.destroy(Object.assign(new Error('Timeout'), { statusCode: 504 })));
    outgoing.on('error', reject).on('response', resolve);
    outgoing.on('upgrade', (answer, socket, firstBytes) => {
      socket.unshift(firstBytes);
      resolve(answer);
    });
  });
  const passOn = (answer: IncomingMessage): void => {
    answer.socket.setTimeout(0);
    if (answer.statusCode === 101) return void tunnel(reply.hijack().request.socket, answer);
    reply.code(answer.statusCode as number).headers(headersForVisitor(answer.headers, request, origin));
    // The rest of an upload that the site did not wait for would block the connection.
    if (!raw.complete) reply.header('connection', 'close');
    answers.pass(reply, answer);
  };
  answered.then(passOn).catch((error: Error) => answers.fail(reply, error));
}

/** Opens a request to the site, whatever its path or headers say. */
export function requestTo(origin: string, options: RequestOptions): ClientRequest {
  const { protocol, hostname, port } = urlToHttpOptions(new URL(origin));
  // Node would check the certificate against the `Host` header, which is the public one.
  const servername = isIP(hostname as string) ? '' : (hostname as string);
  return (protocol === 'https:' ? https : http).request({ ...options, hostname, port, servername });
}
