/**
 * Grouping by hash. Once the groups fill the statement's memory, rows of known groups are still added to them, and rows
 * of new ones are split among files, each of which is grouped afterwards in the same way.
 */
import type { Frame } from '../../context.js';
import type { Rows } from '../../task.js';
import { rowBytes } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { BATCH_ROWS } from './block-row.js';
import { type HashKey, keyBytes, type KeyOf } from './hash-key.js';
import { HeldMemory } from './memory.js';
import { drain, listRows, mapBatches } from './row-operators.js';
import { Partitions } from './spill.js';

const GROUP_OVERHEAD_BYTES = 160;

/** What grows within a group, and so cannot spill. */
export const GROUP_STATE = 'the values that aggregates gather';

export interface Group {
  /** Returns about how many more bytes the group now holds. */
  add(row: Row, frame: Frame): number;
  /** Appends the group's result. */
  finish(output: Row[], frame: Frame): void;
}

/** `start` is given a group's first row, which is then added like the others. */
export function* groupRows(input: Rows, keyOf: KeyOf, start: (row: Row) => Group, frame: Frame, level = 0): Rows {
  const groups = new Map<HashKey, Group>();
  const grown = new HeldMemory(GROUP_STATE, frame);
  const overflow = new Overflow(frame, level);
  try {
    yield* drain(input, (row) => {
      const key = keyOf(row, frame);
      let group = groups.get(key);
      if (!group) {
        if (overflow.takes(key, row)) return;
        groups.set(key, (group = start(row)));
        overflow.heldBytes += GROUP_OVERHEAD_BYTES + keyBytes(key) + rowBytes(row);
      }
      const bytes = group.add(row, frame);
      overflow.heldBytes += bytes;
      grown.add(bytes);
    });
    yield* finishGroups(groups.values(), frame);
    groups.clear();
    for (const rows of overflow.parts()) yield* groupRows(rows, keyOf, start, frame, level + 1);
  } finally {
    overflow.close();
  }
}

function* finishGroups(groups: Iterable<Group>, frame: Frame): Rows {
  let batch: Row[] = [];
  for (const group of groups) {
    group.finish(batch, frame);
    if (batch.length < BATCH_ROWS) continue;
    yield* listRows(batch, frame);
    batch = [];
    const pause = frame.pause();
    if (pause) yield pause;
  }
  if (batch.length > 0) yield batch;
}

/** Gives the first row of each key as soon as it comes, so a LIMIT above can stop early. */
export function* distinctRows(input: Rows, keyOf: KeyOf, frame: Frame, level = 0): Rows {
  const seen = new Set<HashKey>();
  const overflow = new Overflow(frame, level);
  const isNew = (row: Row) => {
    const key = keyOf(row, frame);
    if (seen.has(key) || overflow.takes(key, row)) return false;
    seen.add(key);
    overflow.heldBytes += keyBytes(key);
    return true;
  };
  try {
    yield* mapBatches(input, (batch) => batch.filter(isNew));
    seen.clear();
    for (const rows of overflow.parts()) yield* distinctRows(rows, keyOf, frame, level + 1);
  } finally {
    overflow.close();
  }
}

/** Where the rows of new keys go once memory is full. */
class Overflow {
  heldBytes = 0;
  private partitions: Partitions | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly level: number,
  ) {}

  takes(key: HashKey, row: Row): boolean {
    if (this.heldBytes <= this.frame.memoryLimitBytes) return false;
    this.partitions ??= new Partitions(this.frame, this.level);
    this.partitions.add(key, row);
    return true;
  }

  parts(): Rows[] {
    return (this.partitions?.runs ?? []).filter((run) => !run.empty).map((run) => run.rows());
  }

  close(): void {
    this.partitions?.close();
  }
}
