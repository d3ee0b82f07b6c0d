/** Runs compactions in rounds, one round at a time. A round takes many small families together, to save one manifest. */
import type { FamilyId } from '../family.js';
import { bytesOf, type FamilyManifest, type RunMeta, tablesOf } from '../manifest/manifest.js';
import type { Tree } from '../tree.js';
import { applyCompaction, type Compaction, reachesBottom } from './compaction.js';
import type { Merge } from './job.js';
import { fullCompaction, pickCompaction, sparseValueFiles } from './picker.js';
import type { Publisher } from './publisher.js';

const RETRY_MS = 10_000;
const MAX_SLEEP_MS = 3_600_000;

export class Compactor {
  compactions = 0;
  writtenBytes = 0;
  /** The most fresh runs that a family has, of those whose compactions work. */
  backlogRuns = 0;
  /** Rounds that are running or waiting for their turn. */
  rounds = 0;
  /** Settles when the last of them has. */
  lastRound: Promise<unknown> = Promise.resolve();
  private isRoundQueued = false;
  /** When to try each family again whose compaction has failed. It then goes alone, so as to hold up no other. */
  private readonly retryAtMs = new Map<FamilyId, number>();
  private cancelAlarm: (() => void) | undefined = undefined;

  constructor(
    private readonly tree: Tree,
    private readonly publisher: Publisher,
  ) {}

  /** Looks for work, and goes on until there is none. */
  wake(): void {
    this.measureBacklog();
    if (this.isRoundQueued) return;
    this.isRoundQueued = true;
    this.enqueue(() => this.automaticRound()).catch((error: unknown) => {
      if (error !== this.publisher.stopped) throw error;
    });
  }

  /** Rewrites all of a family's tables and large values as one run, under its present options. */
  compact(id: FamilyId): Promise<void> {
    return this.enqueue(async () => {
      const family = this.tree.manifest.families.find((candidate) => candidate.id === id);
      const compaction = family && fullCompaction(family);
      if (compaction !== undefined) await this.run([compaction], () => true);
      this.wake();
    });
  }

  stop(): void {
    this.cancelAlarm?.();
  }

  private enqueue(round: () => Promise<void>): Promise<void> {
    this.rounds++;
    const result = this.lastRound
      .then(() => this.publisher.checkRunning())
      .then(round)
      .finally(() => this.rounds--);
    this.lastRound = result.catch(() => {});
    return result;
  }

  private async automaticRound(): Promise<void> {
    this.isRoundQueued = false;
    const sparse = sparseValueFiles(this.tree.manifest);
    const compactions = this.pickRound(sparse);
    if (compactions.length === 0) return this.setAlarm();
    try {
      await this.run(compactions, (name) => sparse.has(name));
      for (const { family } of compactions) this.retryAtMs.delete(family.id);
    } catch (error) {
      this.publisher.checkRunning();
      const families = compactions.map(({ family }) => family.name);
      this.tree.host.logger.error({ err: error, families, retryInMs: RETRY_MS }, 'A compaction failed');
      for (const { family } of compactions) this.retryAtMs.set(family.id, this.tree.now() + RETRY_MS);
    }
    this.wake();
  }

  private pickRound(sparse: ReadonlySet<string>): Compaction[] {
    const { tableBytes } = this.tree.options;
    const circumstances = { tableBytes, nowMs: this.tree.now(), sparseValueFiles: sparse };
    const round: Compaction[] = [];
    let bytes = 0;
    for (const family of this.liveFamilies().sort((a, b) => b.fresh.length - a.fresh.length)) {
      const retryAtMs = this.retryAtMs.get(family.id);
      if (retryAtMs !== undefined && (retryAtMs > circumstances.nowMs || round.length > 0)) continue;
      const compaction = pickCompaction(family, circumstances);
      if (compaction === undefined) {
        this.retryAtMs.delete(family.id);
        continue;
      }
      round.push(compaction);
      if (!compaction.isMove) bytes += bytesOf(compaction.inputs.flat());
      if (retryAtMs !== undefined || bytes >= tableBytes) break;
    }
    return round;
  }

  private async run(compactions: readonly Compaction[], isToEmpty: (valueFile: string) => boolean): Promise<void> {
    const { tree } = this;
    const rewrites = compactions.filter(({ isMove }) => !isMove);
    const merges = rewrites.map((compaction) => this.mergeFor(compaction, isToEmpty));
    const expiredUpToMs = tree.now();
    const { merged, runs, writtenBytes } = await tree.jobs.run({ memtables: [], merges, expiredUpToMs });

    const outputs = new Map<Compaction, RunMeta>(rewrites.map((compaction, i) => [compaction, merged[i].tables]));
    const byFamily = new Map(compactions.map((compaction) => [compaction.family.id, compaction]));
    const edit = (family: FamilyManifest): FamilyManifest => {
      const compaction = byFamily.get(family.id);
      if (compaction === undefined) return family;
      return applyCompaction(family, compaction, outputs.get(compaction) ?? compaction.inputs.flat());
    };
    await this.publisher.publish(
      (manifest) => ({
        ...manifest,
        expiredUpToMs: Math.max(manifest.expiredUpToMs, expiredUpToMs),
        families: manifest.families.map(edit),
      }),
      runs,
    );
    this.compactions += compactions.length;
    this.writtenBytes += writtenBytes;
    tree.host.logger.debug({ families: [...byFamily.keys()], writtenBytes }, 'Compacted');
  }

  private mergeFor(compaction: Compaction, isToEmpty: (valueFile: string) => boolean): Merge {
    const { family, inputs } = compaction;
    const valueFiles = inputs.flat().flatMap((table) => table.valueFiles.map(({ file }) => file.name));
    return {
      family: (this.tree.newestFamily(family.id) ?? family).options,
      inputs,
      isBottom: reachesBottom(compaction),
      valueFilesToEmpty: [...new Set(valueFiles)].filter(isToEmpty),
    };
  }

  /** A family that has been dropped stays in the manifest until the next flush. */
  private liveFamilies(): FamilyManifest[] {
    return this.tree.manifest.families.filter(({ id }) => this.tree.newestFamily(id) !== undefined);
  }

  private measureBacklog(): void {
    const working = this.liveFamilies().filter(({ id }) => !this.retryAtMs.has(id));
    this.backlogRuns = working.reduce((most, { fresh }) => Math.max(most, fresh.length), 0);
  }

  /** Time alone can make work: keys expire, and a failed compaction is due again. */
  private setAlarm(): void {
    const nowMs = this.tree.now();
    const staleTimesMs = this.liveFamilies().flatMap((family) =>
      tablesOf(family).flatMap(({ staleAtMs }) => staleAtMs ?? []),
    );
    const timesMs = [...this.retryAtMs.values(), ...staleTimesMs].filter((timeMs) => timeMs > nowMs);
    this.cancelAlarm?.();
    if (timesMs.length === 0) return;
    const delayMs = timesMs.reduce((least, timeMs) => Math.min(least, timeMs - nowMs), MAX_SLEEP_MS);
    this.cancelAlarm = this.tree.clock.after(delayMs, () => this.wake(), { background: true });
  }
}
