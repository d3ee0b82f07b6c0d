/**
 * A view lists the places that hold a family's data, newest first.
 *
 * A window stands for the memtable entries of some family between two sequences. That is how a clone or an ingest
 * takes effect without a flush: a clone looks through windows onto its source, and an ingest splits a window in two
 * and lies between the halves. So a view follows from a manifest and the records after it, the same on every node.
 */
import type { FamilyChange } from '../batch.js';
import { EngineError } from '../errors.js';
import { type Family, type FamilyId, noSuchFamily, resolveFamilyOptions } from '../family.js';
import type { RunMeta } from '../manifest/manifest.js';
import { Run } from '../sstable/run.js';

export class Window {
  constructor(
    readonly source: FamilyId,
    readonly after: number,
    readonly upTo: number,
  ) {}
}

export type Layer = Window | Run;

export interface FamilyView {
  readonly family: Family;
  /** What is newer than the manifest. The first is always the window that takes the family's new writes. */
  readonly layers: readonly Layer[];
  /** The manifest's runs, and the family that it lists them under. */
  readonly stored: readonly Run[];
  readonly storedAs: FamilyId | undefined;
}

export type Views = ReadonlyMap<FamilyId, FamilyView>;

export function viewOf(views: Views, id: FamilyId): FamilyView {
  const view = views.get(id);
  if (view === undefined) throw noSuchFamily(id);
  return view;
}

/** Ingested and stored, newest first. */
export function runsOf({ layers, stored }: FamilyView): RunMeta[] {
  return [...layers.filter((layer) => layer instanceof Run), ...stored].map((run) =>
    run.tables.map(({ meta }) => meta),
  );
}

export function openWindow(id: FamilyId, after: number): Window {
  return new Window(id, after, Infinity);
}

export function applyFamilyChange(views: Map<FamilyId, FamilyView>, change: FamilyChange, sequence: number): void {
  const { id } = change;
  if (change.kind === 'create') {
    const family = { id, name: change.name, options: resolveFamilyOptions(change.options) };
    views.set(id, { family, layers: [openWindow(id, sequence - 1)], stored: [], storedAs: undefined });
    return;
  }
  const view = viewOf(views, change.kind === 'clone' ? change.source : id);
  const { family } = view;
  switch (change.kind) {
    case 'clone': {
      const layers = [openWindow(id, sequence - 1), ...layersBefore(view, sequence)];
      views.set(id, { ...view, family: { ...family, id, name: change.name }, layers });
      break;
    }
    case 'rename':
      views.set(id, { ...view, family: { ...family, name: change.name } });
      break;
    case 'configure':
      views.set(id, { ...view, family: { ...family, options: resolveFamilyOptions(change.options, family.options) } });
      break;
    case 'drop':
      views.delete(id);
  }
}

export function withIngest(view: FamilyView, run: Run, sequence: number): FamilyView {
  return { ...view, layers: [openWindow(view.family.id, sequence - 1), run, ...layersBefore(view, sequence)] };
}

function layersBefore({ layers }: FamilyView, sequence: number): Layer[] {
  const [top, ...rest] = layers as [Window, ...Layer[]];
  return top.after < sequence - 1 ? [new Window(top.source, top.after, sequence - 1), ...rest] : rest;
}

/** Throws unless the changes can be made. */
export function checkFamilyChanges(before: Views, changes: readonly FamilyChange[]): void {
  const views = new Map(before);
  const named = new Map<string, FamilyId>();
  for (const change of changes) {
    const isNew = change.kind === 'create' || change.kind === 'clone';
    if (isNew && views.has(change.id)) throw new EngineError('invalid', `Column family ${change.id} already exists`);
    applyFamilyChange(views, change, 0);
  }
  for (const { id } of changes) {
    const view = views.get(id);
    if (view !== undefined) named.set(view.family.name, id);
  }
  for (const { family } of views.values()) {
    if ((named.get(family.name) ?? family.id) !== family.id) {
      throw new EngineError('invalid', `A column family named '${family.name}' already exists`);
    }
  }
}

const namesByViews = new WeakMap<Views, Map<string, Family>>();

export function familyNamed(views: Views, name: string): Family | undefined {
  let names = namesByViews.get(views);
  if (names === undefined) {
    names = new Map();
    for (const { family } of views.values()) names.set(family.name, family);
    namesByViews.set(views, names);
  }
  return names.get(name);
}
