/**
 * The change feed. The log holds only new values, so it is replayed to learn the old ones. That happens in the reader's
 * time and from the archive: a commit does nothing for the feed, and never waits for it.
 */
import { setImmediate } from 'node:timers/promises';
import { decodeBatch, type FamilyId, untilDone } from '../../engine/index.js';
import type { Moment } from '../../replication/index.js';
import type { Catalog } from '../sql/catalog/catalog.js';
import type { TableDefinition } from '../sql/catalog/schema.js';
import { changesOf, type Side, type TableChange } from './commit-changes.js';
import type { Replays, SchemaReplay } from './replays.js';

/** How many keys are looked at before other work gets a turn. */
const KEYS_PER_TURN = 256;

/** Some of a commit's changes. Every commit ends with a part that says so, even if it has no changes. */
export interface CommitPart extends Moment {
  readonly changes: readonly TableChange[];
  readonly isLast: boolean;
}

export interface FeedRequest {
  readonly afterSequence: number;
  /** It ends after this commit, or after the newest if that comes first. */
  readonly upToSequence: number;
  /** Is asked at each commit. */
  readonly isWanted: (table: TableDefinition) => boolean;
  readonly signal?: AbortSignal;
}

/** Rejects with `OutsideHistory` if it cannot start, or if it is read so slowly that history leaves it behind. */
export async function* readFeed(replays: Replays, request: FeedRequest): AsyncGenerator<CommitPart> {
  const { afterSequence, upToSequence, isWanted, signal } = request;
  const taken = await replays.take({ sequence: afterSequence }, signal);
  const schemas = new Schemas();
  let hasFailed = false;
  try {
    while (taken.replay.sequence < upToSequence) {
      signal?.throwIfAborted();
      await replays.refreshIfDue(taken);
      const record = await replays.history.next(taken.replay);
      if (record === undefined) return;
      yield* readCommit(taken, record, schemas, isWanted);
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    if (hasFailed) replays.close(taken);
    else replays.giveBack(taken);
  }
}

async function* readCommit(
  taken: SchemaReplay,
  { sequence, timeMs, bytes }: Moment & { readonly bytes: Buffer },
  schemas: Schemas,
  isWanted: FeedRequest['isWanted'],
): AsyncGenerator<CommitPart> {
  const { replay, catalog } = taken;
  const side = (): Side => ({ snapshot: replay.engine.snapshot(), tables: schemas.of(catalog) });
  const before = side();
  let after: Side | undefined;
  try {
    await replay.advance();
    await catalog.ready();
    after = side();
    let changes: TableChange[] = [];
    let keys = 0;
    for (const source of changesOf(decodeBatch(bytes), replay.engine, [before, after], isWanted)) {
      for (let change = await untilDone(source); change !== undefined; change = await untilDone(source)) {
        if (change !== null) changes.push(change);
        if (++keys % KEYS_PER_TURN > 0) continue;
        yield { sequence, timeMs, changes, isLast: false };
        changes = [];
        await setImmediate();
      }
    }
    yield { sequence, timeMs, changes, isLast: true };
  } finally {
    before.snapshot.release();
    after?.snapshot.release();
  }
}

/** The tables of a catalog, as the same object for as long as they stay the same. */
class Schemas {
  private known: { catalog: Catalog; version: number; tables: Map<FamilyId, TableDefinition> } | undefined;

  of(catalog: Catalog): Side['tables'] {
    const { version } = catalog;
    if (this.known?.catalog !== catalog || this.known.version !== version) {
      this.known = {
        catalog,
        version,
        tables: new Map(catalog.allTables().map((table) => [table.primary.family, table])),
      };
    }
    return this.known.tables;
  }
}
