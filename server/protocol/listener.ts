/** The MySQL port and the Unix socket, and the connections that came in by them. */
import { once } from 'node:events';
import { chmodSync, lstatSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { isMainThread } from 'node:worker_threads';
import { messageOf, systemErrorCode } from '../../engine/index.js';
import { OptionError } from '../options/types.js';
import { type Instance, type Route } from '../session/index.js';
import type { SqlError } from '../sql/errors/define.js';
import { shedders } from '../sql/heap.js';
import { Authenticator } from './authentication.js';
import { Connection, type Service } from './connection.js';
import { DirectSocket } from './sending/direct-socket.js';

const BACKLOG = 1024;
const KEEP_ALIVE_MS = 60_000;
/** How long the statements in progress have to answer when the server stops. */
const SHUTDOWN_GRACE_MS = 5000;

export class Listener {
  private readonly servers: Server[] = [];
  private readonly connections = new Set<Connection>();
  /** Clients that came while the database was opening. */
  private early: { readonly socket: Socket; readonly route: Route }[] = [];
  private service: Service | undefined;
  private ticker: NodeJS.Timeout | undefined;
  private onIdle: (() => void) | undefined;

  /** Returns the port, which is chosen if 0 is given. */
  async listenOnPort(host: string, port: number): Promise<number> {
    let route: Route = 'network';
    const server = this.newServer(() => route);
    await listening(server.listen({ host, port, backlog: BACKLOG }), `${host}:${port}`);
    const bound = server.address() as AddressInfo;
    if (bound.address === '::1' || bound.address.startsWith('127.')) route = 'local';
    return bound.port;
  }

  /** Only the server's own user can open the socket, from the moment that it exists. */
  async listenOnSocket(path: string): Promise<void> {
    await removeIfAbandoned(path);
    const server = this.newServer(() => 'socket');
    const umask = isMainThread ? process.umask(0o077) : undefined;
    server.listen({ path, backlog: BACKLOG });
    if (umask !== undefined) process.umask(umask);
    await listening(server, path);
    chmodSync(path, 0o600);
  }

  serve(instance: Instance, certificate: SecureContext | undefined): void {
    this.service = {
      instance,
      certificate,
      authenticator: new Authenticator(),
      onClose: (closed) => this.forget(closed),
    };
    for (const server of this.servers)
      server.on('error', (err) => instance.logger.warn({ err }, 'Cannot accept a client'));
    shedders.add(this.shed);
    this.ticker = setInterval(() => this.connections.forEach((connection) => connection.enforceTimeouts()), 1000);
    for (const { socket, route } of this.early.splice(0)) if (!socket.destroyed) this.accept(socket, route);
  }

  async close(): Promise<void> {
    clearInterval(this.ticker);
    shedders.delete(this.shed);
    for (const server of this.servers) server.close();
    for (const { socket } of this.early) socket.destroy();
    for (const connection of this.connections) connection.shutDown();
    if (this.connections.size === 0) return;
    const deadline = setTimeout(() => this.connections.forEach((connection) => connection.hangUp()), SHUTDOWN_GRACE_MS);
    await new Promise<void>((resolve) => (this.onIdle = resolve));
    clearTimeout(deadline);
  }

  private readonly shed = (reason: SqlError): boolean =>
    [...this.connections].filter((connection) => connection.shed(reason)).length > 0;

  private newServer(route: () => Route): Server {
    const options = { pauseOnConnect: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    const server = createServer(options, (socket) => this.accept(DirectSocket.takeOver(socket), route()));
    this.servers.push(server);
    return server;
  }

  private accept(socket: Socket, route: Route): void {
    if (!this.service) return this.hold(socket, route);
    const connection = new Connection(socket, route, this.service);
    this.connections.add(connection);
    connection.start();
  }

  private forget(connection: Connection): void {
    this.connections.delete(connection);
    if (this.connections.size === 0) this.onIdle?.();
  }

  private hold(socket: Socket, route: Route): void {
    socket.on('error', () => socket.destroy());
    if (this.early.push({ socket, route }) > BACKLOG) this.early.shift()?.socket.destroy();
  }
}

export async function listening(server: Server, address: string): Promise<void> {
  try {
    await once(server, 'listening');
  } catch (error) {
    const cause = systemErrorCode(error) === 'EADDRINUSE' ? 'it is already in use' : messageOf(error);
    throw new OptionError(`Cannot listen on ${address}: ${cause}`);
  }
}

/** A server that was killed leaves its socket behind. */
async function removeIfAbandoned(path: string): Promise<void> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
  } catch (error) {
    if (systemErrorCode(error) === 'ECONNREFUSED') rmSync(path);
  } finally {
    probe.destroy();
  }
}
