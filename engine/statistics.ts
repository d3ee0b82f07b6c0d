import type { Family } from './family.js';
import type { Leader } from './leader.js';
import { filesOf, type TableMeta } from './manifest/manifest.js';
import { type FamilyView, runsOf, Window } from './state/family-view.js';
import type { Tree } from './tree.js';

export interface RunStatistics {
  readonly tables: number;
  /** Tombstones and overwritten keys included. */
  readonly entries: number;
  readonly tombstones: number;
  /** On disk, with large values. */
  readonly diskBytes: number;
  /** Of keys and values before compression. */
  readonly rawBytes: number;
}

export interface FamilyStatistics extends RunStatistics {
  readonly family: Family;
  readonly memtableKeys: number;
  readonly memtableBytes: number;
  /** Newest first. Their count is the most tables that one lookup can visit. */
  readonly runs: readonly RunStatistics[];
}

export interface EngineStatistics {
  readonly lastSequence: number;
  readonly visibleSequence: number;
  /** Of the manifest: what recovery need not replay. */
  readonly flushedSequence: number;
  readonly families: number;
  readonly tables: number;
  readonly files: number;
  readonly diskBytes: number;
  readonly openFiles: number;
  readonly memtables: number;
  readonly memtableBytes: number;
  readonly snapshots: number;
  /** Of flushed memtables that old snapshots keep. */
  readonly pinnedBytes: number;
  readonly cache: Readonly<Record<'capacityBytes' | 'usedBytes' | 'blocks' | 'hits' | 'misses', number>>;
  /** These count from when the engine last began to lead. */
  readonly flushes: number;
  readonly flushedBytes: number;
  readonly compactions: number;
  readonly compactedBytes: number;
  readonly throttledMs: number;
  readonly isFlushing: boolean;
  readonly isCompacting: boolean;
}

export function engineStatistics(tree: Tree, leader: Leader | undefined): EngineStatistics {
  const { versions } = tree;
  const tables = [...versions.current.visible.values()].flatMap(runsOf).flat();
  const files = filesOf(tables);
  const { capacityBytes, usedBytes, blocks, hits, misses } = tree.tables.cache;
  return {
    lastSequence: tree.lastSequence,
    visibleSequence: tree.visibleSequence,
    flushedSequence: tree.manifest.sequence,
    families: versions.current.visible.size,
    tables: tables.length,
    files: files.length,
    diskBytes: sum(files, (file) => file.bytes),
    openFiles: tree.tables.files.openCount,
    memtables: versions.current.memtables.length,
    memtableBytes: versions.memtableBytes,
    snapshots: versions.snapshots,
    pinnedBytes: versions.pinnedBytes,
    cache: { capacityBytes, usedBytes, blocks, hits, misses },
    flushes: leader?.flusher.flushes ?? 0,
    flushedBytes: leader?.flusher.writtenBytes ?? 0,
    compactions: leader?.compactor.compactions ?? 0,
    compactedBytes: leader?.compactor.writtenBytes ?? 0,
    throttledMs: Math.round(leader?.throttle.pausedMs ?? 0),
    isFlushing: leader?.flusher.running !== undefined,
    isCompacting: (leader?.compactor.rounds ?? 0) > 0,
  };
}

export function familyStatistics(tree: Tree, view: FamilyView): FamilyStatistics {
  const sources = new Set(view.layers.flatMap((layer) => (layer instanceof Window ? layer.source : [])));
  const lists = tree.versions.current.memtables.flatMap(({ lists }) =>
    [...sources].flatMap((id) => lists.get(id) ?? []),
  );
  const runs = runsOf(view);
  return {
    family: view.family,
    ...runStatistics(runs.flat()),
    memtableKeys: sum(lists, (list) => list.keys),
    memtableBytes: sum(lists, (list) => list.bytes),
    runs: runs.map(runStatistics),
  };
}

function runStatistics(tables: readonly TableMeta[]): RunStatistics {
  return {
    tables: tables.length,
    entries: sum(tables, (table) => table.entries),
    tombstones: sum(tables, (table) => table.tombstones),
    diskBytes: sum(tables, (table) => table.bytes + sum(table.valueFiles, (used) => used.usedBytes)),
    rawBytes: sum(tables, (table) => table.rawBytes),
  };
}

function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}
