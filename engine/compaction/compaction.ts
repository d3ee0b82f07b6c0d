import type { FamilyManifest, RunMeta, TableMeta } from '../manifest/manifest.js';

/** A new level above all others. */
export const NEW_TOP_LEVEL = -1;

/** Takes tables out of a family, and puts what they come to into one level. */
export interface Compaction {
  readonly family: FamilyManifest;
  /** Newest first. */
  readonly inputs: readonly RunMeta[];
  /** A position in the family's `levels`. */
  readonly level: number;
  /** Whether the inputs overlap nothing there, nor each other, and so go in as they are. */
  readonly isMove: boolean;
}

export type Span = Pick<TableMeta, 'firstKey' | 'lastKey'>;

export function spanOf(runs: readonly RunMeta[]): Span {
  return {
    firstKey: runs.map((run) => run[0].firstKey).reduce((a, b) => (a < b ? a : b)),
    lastKey: runs.map((run) => run[run.length - 1].lastKey).reduce((a, b) => (a > b ? a : b)),
  };
}

/** The positions of the tables of a run that overlap a span. If none does, both are where the span would go. */
export function overlapIn(run: RunMeta, span: Span): [first: number, end: number] {
  let first = 0;
  let high = run.length;
  while (first < high) {
    const middle = (first + high) >>> 1;
    if (run[middle].lastKey < span.firstKey) first = middle + 1;
    else high = middle;
  }
  let end = first;
  while (end < run.length && run[end].firstKey <= span.lastKey) end++;
  return [first, end];
}

export function overlapping(run: RunMeta, span: Span): RunMeta {
  return run.slice(...overlapIn(run, span));
}

export function overlapsAny(runs: readonly RunMeta[], span: Span): boolean {
  return runs.some((run) => overlapping(run, span).length > 0);
}

export function reachesBottom({ family, inputs, level }: Compaction): boolean {
  return !overlapsAny(family.levels.slice(level + 1), spanOf(inputs));
}

/** `family` may have gained fresh runs since the compaction was picked. Only compactions change its levels. */
export function applyCompaction(family: FamilyManifest, compaction: Compaction, outputs: RunMeta): FamilyManifest {
  const gone = new Set(compaction.inputs.flat());
  const remaining = (run: RunMeta): TableMeta[] => run.filter((table) => !gone.has(table));
  const levels = [[], ...family.levels].map(remaining);
  const target = compaction.level + 1;
  levels[target] = [...levels[target], ...outputs].sort((a, b) => (a.firstKey < b.firstKey ? -1 : 1));
  const hasTables = (run: RunMeta): boolean => run.length > 0;
  return { ...family, fresh: family.fresh.map(remaining).filter(hasTables), levels: levels.filter(hasTables) };
}
