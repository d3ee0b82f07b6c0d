/** Connections that ask for another protocol. A WebSocket gets it; any other is answered in HTTP/1.1. */
import { EventEmitter } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import websocket, { type WebSocket } from '@fastify/websocket';
import type { FastifyInstance } from 'fastify';

const MAX_MESSAGE_BYTES = 2 ** 20;
const MAX_UNSENT_BYTES = 64 * 2 ** 20;
const PING_MS = 30_000;

export async function acceptWebSockets(app: FastifyInstance, server: Server): Promise<void> {
  const upgrades = new EventEmitter();
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    if (request.headers.upgrade?.toLowerCase() === 'websocket') upgrades.emit('upgrade', request, socket, head);
    else declineUpgrade(server, request, socket, head);
  });
  await app.register(websocket, {
    options: { maxPayload: MAX_MESSAGE_BYTES, server: upgrades as Server },
    errorHandler: (_error, socket) => socket.terminate(),
  });
  app.websocketServer.on('connection', dropWhenDeaf);
}

/** Java's client and `curl --http2` offer HTTP/2 like this. Node has let go of the socket, so it reads the request anew. */
function declineUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && name.toLowerCase() !== 'upgrade' ? `${name}: ${rawHeaders[at + 1]}` : [],
  );
  const lines = [`${method} ${url} HTTP/${httpVersion}`, ...headers, '', ''];
  socket.unshift(Buffer.concat([Buffer.from(lines.join('\r\n'), 'latin1'), head]));
  server.emit(socket instanceof TLSSocket ? 'secureConnection' : 'connection', socket);
}

/** A client that has vanished, or reads nothing, would keep its sessions and its answers for ever. */
function dropWhenDeaf(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (hasAnswered) socket.ping();
    else socket.terminate();
    hasAnswered = false;
  }, PING_MS).unref();
  socket.on('pong', () => (hasAnswered = true));
  socket.on('message', () => socket.bufferedAmount > MAX_UNSENT_BYTES && socket.terminate());
  socket.on('close', () => clearInterval(timer));
}
