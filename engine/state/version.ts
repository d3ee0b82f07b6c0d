/**
 * One manifest and everything that has happened since: memtables, family changes and ingests. Each flush or compaction
 * starts a new version, and the old one lives on, with its files, for as long as snapshots use it.
 */
import type { EngineError } from '../errors.js';
import type { FamilyId } from '../family.js';
import type { Manifest, RunMeta } from '../manifest/manifest.js';
import type { Memtable } from '../memtable/memtable.js';
import type { OpenTables } from '../sstable/open-tables.js';
import type { Run } from '../sstable/run.js';
import type { Structure } from '../wal/record.js';
import { applyFamilyChange, type FamilyView, openWindow, type Views, withIngest } from './family-view.js';

/** The part of a commit that is not plain writes. */
export interface Edit extends Structure {
  readonly sequence: number;
}

export class Version {
  /** As of the last commit applied, and the last one that is durable. */
  newest: Views;
  visible: Views;
  readonly edits: Edit[] = [];
  snapshots = 0;
  /** Why the version can no longer be read. */
  lost: EngineError | undefined = undefined;
  private readonly notYetVisible: { readonly sequence: number; readonly views: Views }[] = [];
  private retained: Run[] = [];

  /** `memtables` go from newest to oldest, and `edits` are all visible. */
  constructor(
    private readonly tables: OpenTables,
    readonly manifest: Manifest,
    public memtables: Memtable[],
    edits: readonly Edit[],
  ) {
    const views = new Map<FamilyId, FamilyView>();
    for (const { id, name, options, fresh, levels } of manifest.families) {
      const stored = [...fresh, ...levels].map((run) => this.retain(run));
      views.set(id, {
        family: { id, name, options },
        layers: [openWindow(id, manifest.sequence)],
        stored,
        storedAs: id,
      });
    }
    for (const edit of edits) this.change(views, edit);
    this.newest = this.visible = views;
  }

  apply(edit: Edit): void {
    const views = new Map(this.newest);
    this.change(views, edit);
    this.newest = views;
    this.notYetVisible.push({ sequence: edit.sequence, views });
  }

  reveal(sequence: number): void {
    const { notYetVisible } = this;
    while (notYetVisible.length > 0 && notYetVisible[0].sequence <= sequence)
      this.visible = notYetVisible.shift()!.views;
  }

  discard(reason?: EngineError): void {
    this.lost ??= reason;
    this.memtables = [];
    for (const run of this.retained) this.tables.release(run);
    this.retained = [];
  }

  private change(views: Map<FamilyId, FamilyView>, edit: Edit): void {
    const { sequence } = edit;
    this.edits.push(edit);
    for (const change of edit.familyChanges) applyFamilyChange(views, change, sequence);
    for (const { family, tables } of edit.ingests) {
      const run = this.retain(tables.map((table) => ({ ...table, sequence })));
      const view = views.get(family);
      if (view !== undefined && tables.length > 0) views.set(family, withIngest(view, run, sequence));
    }
  }

  private retain(tables: RunMeta): Run {
    const run = this.tables.retain(tables);
    this.retained.push(run);
    return run;
  }
}
