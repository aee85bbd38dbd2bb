// Sends a request with Node's own client, for what @fastify/http-proxy would refuse or change. That library rejects or
// normalises odd paths, accepts a WebSocket before the site has, and does not check the site's certificate.
import http, {
  type ClientRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type RequestOptions,
} from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import type { FastifyRequest } from 'fastify';
import { isWebSocket } from './upgrades.ts';

/** The site behind the proxy. */
export interface Upstream {
  readonly origin: string;
  /** How long the site may take to begin its answer. The body may take as long as it likes. */
  readonly timeoutMs: number;
}

/** Opens a request to the site, whatever its path or headers say. */
export function requestTo(origin: string, options: RequestOptions): ClientRequest {
  const { protocol, hostname, port } = urlToHttpOptions(new URL(origin));
  // Node would check the certificate against the `Host` header, which is the public one.
  const servername = isIP(hostname as string) ? '' : (hostname as string);
  return (protocol === 'https:' ? https : http).request({ ...options, hostname, port, servername });
}

/** The site's answer to `request`. If the site accepts a WebSocket, the status is 101 and the socket is the caller's. */
export function relay(
  { origin, timeoutMs }: Upstream,
  { raw, method, originalUrl }: FastifyRequest,
  headers: IncomingHttpHeaders,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const outgoing = requestTo(origin, {
    method,
    path: originalUrl,
    headers: {
      ...headers,
      ...(raw.headers['transfer-encoding'] && { 'transfer-encoding': 'chunked' }),
      ...(isWebSocket(raw) && { connection: 'upgrade', upgrade: 'websocket' }),
    },
    timeout: timeoutMs,
    signal,
  });
  raw.pipe(outgoing);
  return new Promise((resolve, reject) => {
    const answered = (answer: IncomingMessage): void => {
      answer.socket.setTimeout(0);
      resolve(answer);
    };
    outgoing.on('response', answered);
    outgoing.on('upgrade', (answer, socket, firstBytes) => {
      socket.unshift(firstBytes);
      answered(answer);
    });
    outgoing.on('timeout', () => outgoing.destroy(Object.assign(new Error('Timeout'), { statusCode: 504 })));
    outgoing.on('error', reject);
  });
}
