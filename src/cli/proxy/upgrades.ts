// Node hands a request with an `Upgrade` header over as a bare socket, which no route would see.
import { type IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream';
import type { FastifyInstance } from 'fastify';

export function isWebSocket({ method, headers }: IncomingMessage): boolean {
  return method === 'GET' && headers.upgrade?.toLowerCase() === 'websocket';
}

/** Sends upgrade requests through the routes of `app`, so that the site can refuse one as it would any request. */
export function routeUpgrades(app: FastifyInstance): void {
  const open = new Set<Socket>();
  app.addHook('preClose', async () => {
    for (const socket of open) socket.destroy();
  });

  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, firstBytes: Buffer) => {
    socket.unshift(firstBytes);
    if (!isWebSocket(request)) {
      // Some clients offer HTTP/2 in this way. The server reads the request again without the offer, body and all.
      const { method, url, httpVersion, headersDistinct } = request;
      socket.unshift(headOf(`${method} ${url} HTTP/${httpVersion}`, { ...headersDistinct, upgrade: [] }));
      return void app.server.emit('connection', socket);
    }
    open.add(socket);
    socket.on('close', () => open.delete(socket)).on('error', () => socket.destroy());
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    response.on('finish', () => socket.destroySoon());
    socket.on('drain', () => response.emit('drain'));
    // A client may send this request while an earlier answer still holds the socket.
    try {
      response.assignSocket(socket);
    } catch {
      return void socket.destroy();
    }
    app.routing(request, response);
  });
}

/** Gives the visitor the site's handshake, and from then on passes bytes both ways without reading them. */
export function tunnel(visitor: Socket, { socket: site, statusMessage, headersDistinct }: IncomingMessage): void {
  visitor.write(headOf(`HTTP/1.1 101 ${statusMessage}`, headersDistinct));
  pipeline(visitor, site, () => undefined);
  pipeline(site, visitor, () => undefined);
}

function headOf(firstLine: string, headers: NodeJS.Dict<string[]>): Buffer {
  const lines = Object.entries(headers).flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}`));
  return Buffer.from([firstLine, ...lines, '', ''].join('\r\n'), 'latin1');
}
