/** The three ways to read a family. Each visits the same places: windows onto memtables, ingested runs, stored runs. */
import type { Key } from '../keys.js';
import type { Memtable } from '../memtable/memtable.js';
import { type FamilyView, Window } from '../state/family-view.js';
import { MergedSource } from './merge.js';
import { type Estimate, type Probe, type RawEntry, type Scan, sharedProbe, type Source } from './source.js';

/** The newest entry for a key as of `sequence`, dead or alive. */
export function findIn(view: FamilyView, memtables: Memtable[], sequence: number, key: Key): RawEntry | undefined {
  const probe = sharedProbe.aim(key);
  for (const layer of view.layers) {
    const entry = layer instanceof Window ? findInWindow(layer, memtables, sequence, probe) : layer.get(probe);
    if (entry !== undefined) return entry;
  }
  for (const run of view.stored) {
    const entry = run.get(probe);
    if (entry !== undefined) return entry;
  }
  return undefined;
}

function findInWindow(window: Window, memtables: Memtable[], sequence: number, probe: Probe): RawEntry | undefined {
  const upTo = Math.min(window.upTo, sequence);
  for (const memtable of memtables) {
    const entry = memtable.get(window.source, probe, window.after, upTo);
    if (entry !== undefined) return entry;
  }
  return undefined;
}

export function sourceOf(view: FamilyView, memtables: Memtable[], sequence: number, scan: Scan): Source {
  const sources: Source[] = [];
  for (const layer of view.layers) {
    if (!(layer instanceof Window)) {
      addIfAny(sources, layer.source(scan));
      continue;
    }
    const sequences = { after: layer.after, upTo: Math.min(layer.upTo, sequence) };
    for (const memtable of memtables) addIfAny(sources, memtable.source(layer.source, sequences, scan));
  }
  for (const run of view.stored) addIfAny(sources, run.source(scan));
  return sources.length === 1 ? sources[0] : new MergedSource(sources, scan.forward);
}

function addIfAny(sources: Source[], source: Source | undefined): void {
  if (source !== undefined) sources.push(source);
}

/** A key that has been overwritten counts once for each place that holds it. */
export function estimateIn(view: FamilyView, memtables: Memtable[], scan: Scan): Estimate {
  const total = { keys: 0, bytes: 0 };
  const windowed = new Set<number>();
  for (const layer of view.layers) {
    if (layer instanceof Window) windowed.add(layer.source);
    else layer.estimate(scan, total);
  }
  for (const family of windowed) {
    for (const memtable of memtables) {
      const list = memtable.lists.get(family);
      if (list !== undefined) memtable.estimate(list, scan, total);
    }
  }
  for (const run of view.stored) run.estimate(scan, total);
  return { keys: Math.max(0, Math.round(total.keys)), bytes: Math.round(total.bytes) };
}
