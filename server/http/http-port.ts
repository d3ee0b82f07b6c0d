/**
 * The HTTP port, for whatever watches over the server, and for the API. It opens before the database does, so that a long recovery is
 * not taken for a dead process.
 */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { SecureContextOptions } from 'node:tls';
import type { Logger } from '../../engine/index.js';
import { listening } from '../protocol/listener.js';
import type { Instance } from '../session/index.js';
import type { Metrics } from './metrics.js';

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

/** What takes every path that is not the port's own. */
export interface Application {
  readonly handle: RequestListener;
  /** Resolves when it no longer uses the database. */
  close(): Promise<void>;
}

export class HttpPort {
  readonly server: Server;
  private readonly routes = new Map<string, () => Reply | Promise<Reply>>([
    ['/livez', () => json(200, { live: true })],
    ['/readyz', () => this.readiness()],
    ['/metrics', () => this.scrape()],
  ]);
  /** Absent until the database is open. */
  private instance: Instance | undefined;
  private application: Application | undefined;
  private metrics: Promise<Metrics> | undefined;
  private isStopping = false;

  constructor(
    private readonly logger: Logger,
    tls: SecureContextOptions | undefined,
  ) {
    const take: RequestListener = (request, response) => {
      if (this.application && !this.routes.has(pathOf(request))) this.application.handle(request, response);
      else void this.answer(request, response);
    };
    this.server = tls ? createSecureServer(tls, take) : createServer(take);
  }

  /** Returns the port, which is chosen if 0 is given. */
  async listen(host: string, port: number): Promise<number> {
    await listening(this.server.listen({ host, port }), `${host}:${port} for HTTP`);
    this.server.on('error', (err) => this.logger.warn({ err }, 'Cannot accept an HTTP client'));
    return (this.server.address() as AddressInfo).port;
  }

  serve(instance: Instance, application: Application | undefined): void {
    this.instance = instance;
    this.application = application;
  }

  /** The server is alive until it has stopped, but no longer ready. */
  async drain(): Promise<void> {
    this.isStopping = true;
    await this.application?.close();
  }

  async close(): Promise<void> {
    if (!this.server.listening) return;
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, type, body } = await this.route(request).catch((err: unknown) => {
      this.logger.error({ err }, 'An HTTP request failed because of a bug in neapdb');
      return json(500, { error: "See the server's log" });
    });
    response.writeHead(status, { 'Content-Type': type, 'Cache-Control': 'no-store', Allow: 'GET, HEAD' }).end(body);
  }

  private async route(request: IncomingMessage): Promise<Reply> {
    const route = this.routes.get(pathOf(request));
    if (!route && !this.instance) return json(503, { error: 'The database is still being opened' });
    if (!route) return json(404, { error: 'No such path. The data API needs --api', paths: [...this.routes.keys()] });
    return request.method === 'GET' || request.method === 'HEAD' ? await route() : json(405, { error: 'Use GET' });
  }

  private readiness(): Reply {
    if (!this.instance) return json(503, { ready: false, reason: 'opening the database' });
    if (this.isStopping) return json(503, { ready: false, reason: 'stopping' });
    const { ready, role, epoch, lagMs } = this.instance.node.status();
    const reason = ready ? undefined : 'behind the object store, or out of touch with it';
    return json(ready ? 200 : 503, { ready, reason, role, epoch, lagMs: Math.round(lagMs) });
  }

  private async scrape(): Promise<Reply> {
    const metrics = await (this.metrics ??= import('./metrics.js').then(({ Metrics }) => new Metrics()));
    return {
      status: 200,
      type: metrics.contentType,
      body: await metrics.render(this.isStopping ? undefined : this.instance),
    };
  }
}

function pathOf({ url = '' }: IncomingMessage): string {
  return url.split('?', 1)[0];
}

function json(status: number, value: object): Reply {
  return { status, type: 'application/json', body: `${JSON.stringify(value)}\n` };
}
