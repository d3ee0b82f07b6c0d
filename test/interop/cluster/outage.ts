/** The bucket stops answering for every node at once, and then comes back. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { Bank } from '../../crash/bank.js';
import { createBucket, s3Options } from '../../support/s3.js';
import { eventually } from '../../support/waiting.js';
import { auditAll } from './failovers.js';
import { Rig, type Site, statusOf } from './rig.js';
import { Tellers } from './tellers.js';

/** The way to the bucket. While it is shut it takes connections and says nothing, which is the slowest kind of failure. */
class Gate {
  private readonly sockets = new Set<Socket>();
  private isOpen = true;
  readonly server = createServer({ noDelay: true }, (socket) => {
    this.sockets.add(socket.on('error', () => {}).on('close', () => this.sockets.delete(socket)));
    if (!this.isOpen) return;
    const bucket = connect({ host: this.target.hostname, port: Number(this.target.port), noDelay: true });
    pipeline(socket, bucket, socket, () => bucket.destroy());
  });

  constructor(private readonly target: URL) {}

  set(state: 'open' | 'shut'): void {
    this.isOpen = state === 'open';
    if (!this.isOpen) for (const socket of this.sockets) socket.destroy();
  }
}

/** Lasts until no node is ready, and for `leastMs`. Returns how soon afterwards a transfer succeeded. */
export async function drillOutage(site: Site, leastMs: number): Promise<number> {
  const bucket = await createBucket(site.endpoint);
  const gate = new Gate(new URL(site.endpoint));
  await once(gate.server.listen(0, '127.0.0.1'), 'listening');
  const gated = { ...bucket, endpoint: `http://127.0.0.1:${(gate.server.address() as AddressInfo).port}` };
  return Rig.run(site, s3Options(gated), (rig) => sitOut(rig, gate, leastMs)).finally(() => {
    gate.set('shut');
    gate.server.close();
  });
}

async function sitOut(rig: Rig, gate: Gate, leastMs: number): Promise<number> {
  const bank = new Bank();
  const primary = await rig.startAll();
  await bank.create(primary);
  const connection = await primary.connect({ database: 'bank' });
  await connection.query('CREATE TABLE notes (id INT PRIMARY KEY)');
  const before = new Tellers(bank, primary);
  await before.firstTransfer;

  gate.set('shut');
  let isAcknowledged = false;
  const write = connection.query('INSERT INTO notes VALUES (1)').then(
    () => (isAcknowledged = true),
    () => {},
  );
  const noneIsReady = async () => (await Promise.all(rig.nodes.map(statusOf))).every(({ ready }) => ready === 'OFF');
  const promisedLater = setTimeout(leastMs / 2).then(() => bank.promised.size);
  await Promise.all([eventually('every node to notice', noneIsReady, 250), setTimeout(leastMs)]);
  assert.equal(isAcknowledged, false, 'a write was acknowledged without the bucket');
  assert.equal(bank.promised.size, await promisedLater, 'transfers were acknowledged without the bucket');

  gate.set('open');
  const openedMs = performance.now();
  // Requests that hang from the outage have to time out first, and a commit behind them may be told that its outcome is unknown.
  const { after, resumedMs } = await eventually('a transfer to succeed', async () => {
    const tellers = new Tellers(bank, await rig.findPrimary());
    return { after: tellers, resumedMs: (await tellers.firstTransfer) - openedMs };
  });
  await Promise.all([before.stop(), after.stop(), write]);
  await auditAll(rig, bank);
  return resumedMs;
}
