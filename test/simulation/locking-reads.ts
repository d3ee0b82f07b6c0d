/**
 * Row locks are released as soon as a commit has its place in the log, so a locking read may see a commit that is never
 * made durable. These readers write nothing, and so have no commit of their own to wait for.
 */
import { ok } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';
import {
  type Engine,
  type FamilyId,
  type Locking,
  type Random,
  type Transaction,
  untilDone,
} from '../../engine/index.js';
import { drain, textOf } from '../support/engine.js';
import { anyKey, type Contents, ROWS } from './workload.js';

interface Span {
  readonly from: string;
  readonly to: string;
}

type Rows = Readonly<Record<string, string>>;

/** What a reader told its client: that a span of keys held these rows, and no others. */
export interface Sighting {
  readonly family: FamilyId;
  readonly span: Span;
  readonly rows: Rows;
  /** The commit that was visible when the reader began. */
  readonly leastSequence: number;
  /** Whether the answer had to wait. */
  readonly wasHeld: boolean;
}

/** Reads a key or a few, in one of the ways that lock. Returns nothing until the first commit has made the family. */
export async function readLocked(engine: Engine, random: Random, answersEarly: boolean): Promise<Sighting | undefined> {
  const family = engine.family(ROWS)?.id;
  if (family === undefined) return undefined;
  const leastSequence = engine.visibleSequence;
  const isolation = random() < 0.5 ? 'repeatable-read' : 'serializable';
  const transaction = engine.begin({ isolation, lockTimeoutMs: 2000 });
  const locking: Locking = { mode: random() < 0.5 ? 'shared' : 'exclusive', busy: 'wait' };
  try {
    const read = random() < 0.5 ? readKey : readSpan;
    const seen = await read(transaction, family, anyKey(random), locking);
    // A client is answered in the middle of its transaction, or at the end.
    const durable = answersEarly ? undefined : random() < 0.5 ? transaction.settled() : transaction.commit();
    await durable;
    return { ...seen, family, leastSequence, wasHeld: durable !== undefined };
  } finally {
    transaction.rollback();
  }
}

/** `states` holds the state after each commit that is known to be durable, by sequence. */
export function checkSighting({ family, span, rows, leastSequence }: Sighting, states: readonly Contents[]): void {
  const rowsIn = (state: Contents) =>
    Object.fromEntries(Object.entries(state[family] ?? {}).filter(([key]) => key >= span.from && key < span.to));
  ok(
    states.slice(leastSequence).some((state) => isDeepStrictEqual(rowsIn(state), rows)),
    `a reader answered ${JSON.stringify(rows)} for '${span.from}', which is not durable`,
  );
}

async function readKey(transaction: Transaction, family: FamilyId, key: string, locking: Locking) {
  const value = await untilDone(() => textOf(transaction.getLocked(family, key, locking)));
  return { span: { from: key, to: `${key}\0` }, rows: value === undefined ? {} : { [key]: value } };
}

async function readSpan(transaction: Transaction, family: FamilyId, prefix: string, locking: Locking) {
  const span = { from: prefix, to: `${prefix}~` };
  const cursor = await untilDone(() => transaction.lockingCursor(family, span, 'forward', locking));
  return { span, rows: Object.fromEntries(await drain(cursor)) };
}
