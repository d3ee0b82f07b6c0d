import { onTestFinished } from 'vitest';
import {
  ALL_KEYS,
  type Cursor,
  type Entry,
  type Isolation,
  type LocalOptions,
  type Locking,
  Pending,
  type Transaction,
  untilDone,
} from '../../../engine/index.js';
import { Machine } from '../../support/engine.js';

export const SHARED: Locking = { mode: 'shared', busy: 'wait' };
export const EXCLUSIVE: Locking = { mode: 'exclusive', busy: 'wait' };
export const LOCK_TIMEOUT_MS = 50_000;

export const bytes = (text: string) => Buffer.from(text, 'latin1');
export const text = (entry: Entry | undefined) => entry?.buffer.toString('latin1', entry.start, entry.end);

/** The rest of a cursor, as `key=value`. */
export async function drain(cursor: Cursor): Promise<string[]> {
  const entries = [];
  while (await untilDone(() => cursor.next())) entries.push(`${cursor.key}=${text(cursor)}`);
  return entries;
}

/** What `operation` has to wait for. Fails if it does not wait. */
export function waitOf(operation: () => unknown): Promise<unknown> {
  try {
    operation();
  } catch (error) {
    if (error instanceof Pending) return error.ready;
    throw error;
  }
  throw new Error('The operation did not have to wait');
}

export function failureOf(operation: () => unknown): unknown {
  try {
    operation();
  } catch (error) {
    return (error as { code?: string }).code ?? error;
  }
  return undefined;
}

/** An engine on a simulated disk and clock, with one family that holds `rows`. */
export async function openFixture(rows: Record<string, string> = {}, options: Partial<LocalOptions> = {}, seed = 1) {
  const machine = new Machine(seed);
  const { clock, random, disk } = machine;
  const engine = await clock.run(machine.open(options));
  onTestFinished(() => clock.run(engine.close()));

  const begin = (isolation: Isolation = 'repeatable-read') =>
    engine.begin({ isolation, lockTimeoutMs: LOCK_TIMEOUT_MS });
  const commit = (transaction: Transaction) => clock.run(Promise.resolve(transaction.commit()));
  const setup = begin();
  const family = setup.createFamily('rows');
  for (const [key, value] of Object.entries(rows))
    await clock.run(untilDone(() => setup.put(family, key, bytes(value))));
  await commit(setup);

  const scan = (reader: Transaction, id = family) => clock.run(drain(reader.cursor(id, ALL_KEYS, 'forward')));
  const committed = async (id = family) => {
    const reader = begin();
    return scan(reader, id).finally(() => reader.rollback());
  };
  return { engine, disk, clock, random, family, begin, commit, scan, committed };
}
