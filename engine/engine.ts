/**
 * An engine follows or leads, and can change between the two in place. A follower is fed records and manifests. A
 * leader makes them, and gives them to a journal. Where they come from or go is not its concern.
 */
import { FlushPlan } from './compaction/flush-plan.js';
import { EngineError, invariant } from './errors.js';
import type { Family, FamilyId } from './family.js';
import type { Host } from './host/host.js';
import type { Journal, JournalListener, StoredRecord } from './journal.js';
import { ALL_KEYS, type KeyRange } from './keys.js';
import { Leader } from './leader.js';
import { copyFile, linkFile, writeBackup } from './local/backup.js';
import { type FileMeta, filesOf, type Manifest, type RunMeta } from './manifest/manifest.js';
import { type EngineOptions, resolveEngineOptions } from './options.js';
import { SourceCursor } from './read/cursor.js';
import { MergedSource } from './read/merge.js';
import { type Estimate, Scan } from './read/source.js';
import { estimateIn } from './read/view-reads.js';
import type { Cursor, Snapshot } from './reader.js';
import { checkFile, withLocalFile } from './sstable/whole-file.js';
import { familyNamed, type FamilyView, runsOf, viewOf } from './state/family-view.js';
import { type EngineStatistics, engineStatistics, type FamilyStatistics, familyStatistics } from './statistics.js';
import type { TableStore } from './table-store.js';
import type { TransactionLimits } from './transaction/limits.js';
import { Transactions } from './transaction/transactions.js';
import type { Transaction, TransactionOptions } from './transaction/types.js';
import { Tree } from './tree.js';
import type { Database, Watcher } from './types.js';

export interface EngineParts {
  readonly host: Host;
  readonly store: TableStore;
  readonly manifest: Manifest;
  readonly options?: Partial<EngineOptions & TransactionLimits>;
}

export interface FileUse extends FileMeta {
  readonly families: readonly FamilyId[];
}

export class Engine implements Database, JournalListener {
  /** For the engine's own layers. Those above it write through transactions. */
  readonly tree: Tree;
  private readonly transactions: Transactions;
  private leader: Leader | undefined = undefined;
  /** Settles when the work of past terms has ended. */
  private pastTerms: Promise<unknown> = Promise.resolve();

  /** Starts as a follower. */
  constructor({ host, store, manifest, options }: EngineParts) {
    this.tree = new Tree(host, store, manifest, resolveEngineOptions(options));
    this.transactions = new Transactions(this.tree, options);
  }

  get writable(): boolean {
    return this.tree.writable;
  }

  get generation(): number {
    return this.tree.generation;
  }

  get visibleSequence(): number {
    return this.tree.visibleSequence;
  }

  get lastSequence(): number {
    return this.tree.lastSequence;
  }

  /** The newest that has been saved or installed. */
  get manifest(): Manifest {
    return this.tree.manifest;
  }

  families(): readonly Family[] {
    return [...this.tree.versions.current.visible.values()].map((view) => view.family);
  }

  family(name: string): Family | undefined {
    return familyNamed(this.tree.versions.current.visible, name);
  }

  snapshot(): Snapshot {
    return this.tree.snapshot();
  }

  begin(options: TransactionOptions): Transaction {
    return this.transactions.begin(options);
  }

  watch(family: FamilyId, watcher: Watcher): () => void {
    return this.tree.watchers.add(family, watcher);
  }

  estimate(family: FamilyId, range: KeyRange): Estimate {
    const { newest, memtables } = this.tree.checkReadable();
    const view = newest.get(family);
    return view === undefined ? { keys: 0, bytes: 0 } : estimateIn(view, memtables, new Scan(range, 'forward'));
  }

  statistics(): EngineStatistics {
    return engineStatistics(this.tree, this.leader);
  }

  familyStatistics(family: FamilyId): FamilyStatistics {
    return familyStatistics(this.tree, this.visibleView(family));
  }

  async flush(): Promise<void> {
    await this.leading().flusher.flush();
  }

  async compact(family: FamilyId): Promise<void> {
    this.visibleView(family);
    await this.leading().compactor.compact(family);
  }

  async purge(family?: FamilyId): Promise<void> {
    const { flusher, compactor } = this.leading();
    const ids = family === undefined ? this.families().map(({ id }) => id) : [this.visibleView(family).family.id];
    await flusher.flush();
    for (const id of ids) await compactor.compact(id);
  }

  /** Resolves when no flush or compaction is running or due. */
  async idle(): Promise<void> {
    await this.leader?.idle();
  }

  async syncWal(): Promise<void> {
    const { lastSequence } = this.tree;
    await this.leading().journal.sync?.();
    await this.tree.whenVisible(lastSequence);
  }

  async verify(family: FamilyId): Promise<void> {
    const { host, tables } = this.tree;
    const runs = runsOf(this.visibleView(family));
    const retained = runs.map((run) => tables.retain(run));
    try {
      for (const file of filesOf(runs.flat()))
        await withLocalFile(tables, file, (path) => checkFile(host, path, file.bytes));
    } finally {
      for (const run of retained) tables.release(run);
    }
  }

  backup(directory: string): Promise<number> {
    return writeBackup(this.tree, directory, copyFile);
  }

  checkpoint(directory: string): Promise<number> {
    return writeBackup(this.tree, directory, linkFile);
  }

  /** Replays the next record, which is durable and so is visible at once. */
  apply(record: StoredRecord): void {
    this.checkFollowing();
    this.tree.apply(record);
    this.tree.reveal(record.sequence);
  }

  /** Takes the tables of a manifest from the history that this engine follows. If that is ahead, it jumps there. */
  install(manifest: Manifest): void {
    this.checkFollowing();
    if (manifest.sequence > this.visibleSequence) this.tree.reset(manifest);
    else this.tree.advance(manifest);
  }

  /** Jumps to a manifest and discards all else, pending commits included. Open snapshots keep what they see. */
  reset(manifest: Manifest): void {
    this.checkFollowing();
    this.tree.reset(manifest);
  }

  /** For a follower that is given no manifests: moves its memtables into SSTables that only it knows of. */
  async spill(): Promise<void> {
    const { tree } = this;
    this.checkFollowing();
    const plan = new FlushPlan(tree.cut(), tree.now());
    const { merged, runs } = await tree.jobs.run(plan.work);
    tree.advance(plan.manifest(tree.manifest, merged));
    for (const run of runs) tree.tables.release(run);
  }

  /** Flushes, and saves a manifest even if nothing has changed since the last. */
  republish(): Promise<void> {
    return this.leading().republish();
  }

  /** The files of the visible state. */
  files(): FileUse[] {
    const uses = new Map<string, FileUse>();
    for (const view of this.tree.checkReadable().visible.values()) {
      for (const file of filesOf(runsOf(view).flat())) {
        uses.set(file.name, { ...file, families: [...(uses.get(file.name)?.families ?? []), view.family.id] });
      }
    }
    return [...uses.values()];
  }

  /** Walks the keys that some runs of a commit hold, those of tombstones included. */
  ingestedKeys(runs: readonly RunMeta[]): Pick<Cursor, 'next' | 'key'> & { release(): void } {
    const { tree } = this;
    const retained = runs.map((run) => tree.tables.retain(run));
    const sources = retained.flatMap((run) => run.source(new Scan(ALL_KEYS, 'forward')) ?? []);
    const release = () => retained.forEach((run) => tree.tables.release(run));
    return Object.assign(new SourceCursor(tree, new MergedSource(sources, true), undefined), { release });
  }

  /** Whether any state, snapshot, transaction or job still needs a file. */
  usesFile(name: string): boolean {
    return this.tree.tables.usesFile(name);
  }

  /** The store has dropped its local copy of a file, whose space is free once it is closed. */
  evicted(name: string): void {
    this.tree.tables.files.forget(name);
  }

  lead(journal: Journal): void {
    this.checkFollowing();
    this.leader = new Leader(this.tree, journal);
    this.tree.setLog(this.leader);
    this.leader.start();
  }

  /** Commits that are not yet durable stay applied and invisible, until `durable` or `reset` settles them. */
  follow(): void {
    this.endTerm(new EngineError('read-only', 'This node has stopped leading'));
  }

  durable(sequence: number): void {
    this.tree.reveal(sequence);
  }

  stalled(cause: Error): void {
    this.tree.turnAwayWaiters(cause);
  }

  /** Does not flush. It waits for a `Journal.save` that is under way. */
  async close(): Promise<void> {
    this.endTerm(new EngineError('unavailable', 'The engine is closed'));
    this.tree.close();
    await this.tree.jobs.close();
    await this.pastTerms;
  }

  private endTerm(reason: EngineError): void {
    if (this.leader === undefined) return;
    this.pastTerms = Promise.all([this.pastTerms, this.leader.stop(reason)]);
    this.leader = undefined;
    this.tree.setLog(undefined);
    this.tree.turnAwayWaiters(reason);
  }

  private leading(): Leader {
    this.tree.checkReadable();
    if (this.leader === undefined) throw new EngineError('read-only', 'Only the primary can do this');
    return this.leader;
  }

  private checkFollowing(): void {
    this.tree.checkReadable();
    invariant(this.leader === undefined, 'only a follower is given records, manifests or a journal');
  }

  private visibleView(family: FamilyId): FamilyView {
    return viewOf(this.tree.checkReadable().visible, family);
  }
}
