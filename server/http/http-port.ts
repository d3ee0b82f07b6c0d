/**
 * The HTTP port, for whatever watches over the server. It opens before the database does, so that a long recovery is
 * not taken for a dead process.
 */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from '../../engine/index.js';
import { listening } from '../protocol/listener.js';
import type { Instance } from '../session/index.js';
import type { Metrics } from './metrics.js';

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

export class HttpPort {
  private readonly server = createServer((request, response) => void this.answer(request, response));
  private readonly routes = new Map<string, () => Reply | Promise<Reply>>([
    ['/livez', () => json(200, { live: true })],
    ['/readyz', () => this.readiness()],
    ['/metrics', () => this.scrape()],
  ]);
  /** Absent until the database is open. */
  private instance: Instance | undefined;
  private metrics: Promise<Metrics> | undefined;
  private isStopping = false;

  constructor(private readonly logger: Logger) {}

  /** Returns the port, which is chosen if 0 is given. */
  async listen(host: string, port: number): Promise<number> {
    await listening(this.server.listen({ host, port }), `${host}:${port} for HTTP`);
    this.server.on('error', (err) => this.logger.warn({ err }, 'Cannot accept an HTTP client'));
    return (this.server.address() as AddressInfo).port;
  }

  serve(instance: Instance): void {
    this.instance = instance;
  }

  /** The server is alive until it has stopped, but no longer ready. */
  drain(): void {
    this.isStopping = true;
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

  private async route({ method, url = '' }: IncomingMessage): Promise<Reply> {
    const route = this.routes.get(url.split('?', 1)[0]);
    if (!route) return json(404, { error: 'No such path', paths: [...this.routes.keys()] });
    return method === 'GET' || method === 'HEAD' ? await route() : json(405, { error: 'Use GET' });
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

function json(status: number, value: object): Reply {
  return { status, type: 'application/json', body: `${JSON.stringify(value)}\n` };
}
