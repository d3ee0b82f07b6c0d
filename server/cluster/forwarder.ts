/** A port that leads to whichever node is the primary: on one machine, what a Service is on Kubernetes. */
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { listening } from '../protocol/listener.js';
import type { Address } from './address.js';

export class Forwarder {
  private readonly server = createServer({ noDelay: true }, (client) => this.forward(client));
  private readonly clients = new Set<Socket>();
  private target: Address | undefined;

  /** Returns the port, which is chosen if 0 is given. */
  async listen({ host, port }: Address): Promise<number> {
    await listening(this.server.listen({ host, port }), `${host}:${port}`);
    return (this.server.address() as AddressInfo).port;
  }

  /** The clients of the node before are cut off, so that they connect again. */
  pointAt(target: Address): void {
    if (target.host === this.target?.host && target.port === this.target.port) return;
    this.target = target;
    this.dropClients();
  }

  close(): void {
    this.server.close();
    this.dropClients();
  }

  private dropClients(): void {
    for (const client of this.clients) client.destroy();
  }

  private forward(client: Socket): void {
    if (!this.target) return void client.destroy();
    this.clients.add(client);
    const node = connect({ ...this.target, noDelay: true });
    pipeline(client, node, client, () => {
      this.clients.delete(client);
      node.destroy();
      client.destroy();
    });
  }
}
