/** The primary is killed or frozen while clients move money. No transfer that any node has acknowledged may go missing. */
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { Bank } from '../../crash/bank.js';
import { createBucket, s3Options } from '../../support/s3.js';
import type { ServerProcess } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { Rig, type Site, statusOf } from './rig.js';
import { Tellers } from './tellers.js';

export interface Failover {
  readonly signal: 'SIGKILL' | 'SIGSTOP';
  /** From the signal to the first transfer on another node. */
  readonly resumedMs: number;
  /** In the ledger so far. */
  readonly transfers: number;
}

export async function drillFailovers(
  site: Site,
  count: number,
  report?: (failover: Failover) => void,
): Promise<Failover[]> {
  return Rig.run(site, s3Options(await createBucket(site.endpoint)), async (rig) => {
    const bank = new Bank();
    await bank.create(await rig.startAll());
    const failovers: Failover[] = [];
    for (let round = 0; round < count; round++) {
      const signal = round % 2 === 0 ? 'SIGKILL' : 'SIGSTOP';
      const resumedMs = await failOver(rig, bank, signal);
      await auditAll(rig, bank);
      failovers.push({ signal, resumedMs, transfers: bank.promised.size });
      report?.(failovers[round]);
    }
    return failovers;
  });
}

/** Returns how long writes took to resume. */
export async function failOver(rig: Rig, bank: Bank, signal: Failover['signal']): Promise<number> {
  const old = await rig.settle();
  const before = new Tellers(bank, old);
  await before.firstTransfer;
  // The signal falls anywhere between two of the controller's checks.
  await setTimeout(200 + Math.random() * 1000);
  assert.deepEqual(before.errors, []);

  const signalledMs = performance.now();
  old.child.kill(signal);
  const after = new Tellers(bank, await rig.findPrimary(rig.nodes.filter((node) => node !== old)));
  const resumedMs = (await after.firstTransfer) - signalledMs;

  // A node that thaws still takes itself for the primary, and has clients in the middle of their commits.
  const returned = signal === 'SIGSTOP' && old.child.kill('SIGCONT') ? old : await rig.restart(old);
  await eventually('the old primary to be a replica', async () => (await statusOf(returned)).role === 'replica');
  await Promise.all([before.stop(), after.stop()]);
  assert.deepEqual(after.errors, []);
  return resumedMs;
}

/** Every node has the whole ledger, and balances that it explains. No client may be at work. */
export async function auditAll(rig: Rig, bank: Bank): Promise<void> {
  const { sequence } = await statusOf(await rig.settle());
  const hasCaughtUp = async (node: ServerProcess) => Number((await statusOf(node)).sequence) >= Number(sequence);
  for (const node of rig.nodes) {
    await eventually('a replica to catch up', () => hasCaughtUp(node));
    await bank.audit(node);
  }
}
