/** The database at an earlier point, for as long as one statement reads it. */
import { Pending, type Transaction } from '../../engine/index.js';
import { OutsideHistory, type Point } from '../../replication/index.js';
import type { TableDefinition } from '../sql/catalog/schema.js';
import type { Frame, Past } from '../sql/context.js';
import { outsideHistory } from '../sql/errors/history.js';
import { formatter } from '../sql/values/index.js';
import type { Replays, SchemaReplay } from './replays.js';

/** NOW(6) and the clock of commits may differ a little, and a client's clock by more. */
const MAX_CLOCK_SKEW_MS = 1000;
const POINTS = {};
const PASTS = {};
const formatTime = formatter({ kind: 'datetime', fraction: 3 });

class StatementPast implements Past {
  private readonly transaction: Transaction;

  constructor(private readonly taken: SchemaReplay) {
    this.transaction = taken.engine.begin({ isolation: 'repeatable-read', lockTimeoutMs: 0 });
  }

  table(database: string, name: string): TableDefinition | undefined {
    const { taken, transaction } = this;
    const definition = taken.catalog.table(database, name);
    return definition && { ...definition, past: { engine: taken.engine, transaction } };
  }

  view(database: string, name: string): ReturnType<Past['view']> {
    return this.taken.catalog.view(database, name);
  }

  end(): void {
    this.transaction.rollback();
  }
}

/** Throws `Pending` until it is there. A statement works out the point of each `name` once, and opens each point once. */
export function pastOf(replays: Replays, frame: Frame, name: string, pointOf: (frame: Frame) => Point): Past {
  const points = mapOf<Point>(frame, POINTS);
  const point = points.get(name) ?? pointOf(frame);
  points.set(name, point);
  const known = mapOf<Past>(frame, PASTS);
  const key = JSON.stringify(point);
  const past = known.get(key);
  if (past) return past;

  const ended = new AbortController();
  frame.defer(() => ended.abort());
  const opening = replays.take(notJustAhead(point), ended.signal).then((taken) => {
    if (ended.signal.aborted) return replays.giveBack(taken);
    const opened = new StatementPast(taken);
    known.set(key, opened);
    frame.defer(() => {
      opened.end();
      replays.giveBack(taken);
    });
  });
  throw new Pending(frame.interruptible(opening.catch((error: unknown) => throwInSqlTerms(error, frame))));
}

function mapOf<T>({ state }: Frame, owner: object): Map<string, T> {
  if (!state.has(owner)) state.set(owner, new Map());
  return state.get(owner) as Map<string, T>;
}

function notJustAhead(point: Point): Point {
  const nowMs = Date.now();
  return 'timeMs' in point && point.timeMs > nowMs && point.timeMs <= nowMs + MAX_CLOCK_SKEW_MS
    ? { timeMs: nowMs }
    : point;
}

export function throwInSqlTerms(error: unknown, { timeZone }: Pick<Frame, 'timeZone'>): never {
  if (!(error instanceof OutsideHistory)) throw error;
  const { timeMs, sequence } = error.limit;
  throw outsideHistory(error.side, formatTime(timeZone.at(timeMs * 1000)), sequence);
}
