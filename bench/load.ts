import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { time } from './measure.ts';

const CONNECTIONS = 16;
const DURATION_MS = 1000;
const LAST_CHUNK = '\r\n0\r\n\r\n';

/**
 * The requests a second that `url` answers over kept-alive connections. The client only counts bytes, because one
 * that parses them would be slower than the servers that it compares.
 */
export async function requestsPerSecond(url: URL): Promise<number> {
  const headers = `Host: ${url.host}\r\nAccept: text/html,*/*\r\nAccept-Encoding: gzip, deflate, br, zstd`;
  const request = Buffer.from(`GET ${url.pathname}${url.search} HTTP/1.1\r\n${headers}\r\n\r\n`);
  const buffer = Buffer.alloc(256 * 1024);
  const start = performance.now();
  let answered = 0;
  const connection = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      let missing = 0;
      let tail = '';
      const callback = (length: number): boolean => {
        missing = (missing || sizeOfResponse(buffer)) - length;
        if (missing === Infinity) {
          tail = (tail + buffer.toString('latin1', Math.max(0, length - LAST_CHUNK.length), length)).slice(
            -LAST_CHUNK.length,
          );
          if (tail === LAST_CHUNK) missing = 0;
        }
        if (missing > 0) return true;
        answered++;
        if (performance.now() - start < DURATION_MS) socket.write(request);
        else socket.destroy();
        return true;
      };
      const socket = net.connect({ host: url.hostname, port: Number(url.port), onread: { buffer, callback } });
      socket.on('error', reject).on('close', resolve).write(request);
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return answered / ((performance.now() - start) / 1000);
}

/** A chunked response has no size that is known at its start, and counts as endless. */
function sizeOfResponse(start: Buffer): number {
  const head = start.toString('latin1', 0, start.indexOf('\r\n\r\n') + 4);
  assert.ok(head.startsWith('HTTP/1.1 200'), head);
  return head.length + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? Infinity);
}

const agent = new http.Agent({ keepAlive: true });

/** Sends a request, and reads its answer without keeping it. With a `body`, it is a POST of JSON. */
export async function ask(url: string, body?: object): Promise<void> {
  const options = body ? { agent, method: 'POST', headers: { 'content-type': 'application/json' } } : { agent };
  const [response] = (await once(http.request(url, options).end(JSON.stringify(body)), 'response')) as [
    http.IncomingMessage,
  ];
  assert.equal(response.statusCode, 200);
  await once(response.resume(), 'end');
}

/** The 99th percentile of the response times of `url`, for 1,000 requests at 200 a second. A slow one delays no other. */
export async function slowResponseTime(url: string): Promise<number> {
  const times: Promise<number>[] = [];
  for (const start = performance.now(); times.length < 1000; ) {
    await delay(Math.max(0, start + times.length * 5 - performance.now()));
    times.push(time(() => ask(url)));
  }
  return (await Promise.all(times)).sort((a, b) => a - b)[989] as number;
}
