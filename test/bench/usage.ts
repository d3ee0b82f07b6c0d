/** What a server takes of the machine, as Linux reports it. */
import type { ChildProcess } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export const MIB = 1 << 20;

const QUIET_MS = 200;
/** A tick is 10 ms. */
const MAX_QUIET_TICKS = 1;
const MAX_SETTLING_MS = 15_000;

export function residentMib(child: ChildProcess): number {
  return statusMib(child, 'VmRSS');
}

export function peakResidentMib(child: ChildProcess): number {
  return statusMib(child, 'VmHWM');
}

export function fileBytes(directory: string, extension = ''): number {
  const names = readdirSync(directory).filter((name) => name.endsWith(extension));
  // A compaction may remove a file at any moment.
  return names.reduce((sum, name) => sum + (statSync(join(directory, name), { throwIfNoEntry: false })?.size ?? 0), 0);
}

/** Waits until servers have done what earlier work left them to purge, flush or compact. */
export async function settle(servers: readonly { readonly child: ChildProcess }[]): Promise<void> {
  for (let waitedMs = 0; waitedMs < MAX_SETTLING_MS; waitedMs += QUIET_MS) {
    const before = servers.map(({ child }) => processorTicks(child));
    await setTimeout(QUIET_MS);
    if (servers.every(({ child }, index) => processorTicks(child) - before[index] <= MAX_QUIET_TICKS)) return;
  }
}

function statusMib({ pid }: ChildProcess, field: string): number {
  const [, kib] = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))!;
  return Number(kib) / 1024;
}

function processorTicks({ pid }: ChildProcess): number {
  const afterName = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1];
  const [userTicks, systemTicks] = afterName.split(' ').slice(11, 13).map(Number);
  return userTicks + systemTicks;
}
