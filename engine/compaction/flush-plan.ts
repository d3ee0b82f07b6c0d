/** Turns a cut into a job, and the job's result into a manifest. Each window that holds anything becomes a run. */
import type { FamilyManifest, Manifest, RunMeta } from '../manifest/manifest.js';
import { type FamilyView, Window } from '../state/family-view.js';
import type { Cut } from '../tree.js';
import type { Work } from './job-service.js';
import type { ListInput, Merge, Merged } from './job.js';

export class FlushPlan {
  readonly work: Work;
  private readonly merges: Merge[] = [];
  /** For each family, newest first: an ingested run, or the position of the merge that writes one. */
  private readonly newRuns = new Map<FamilyView, (RunMeta | number)[]>();

  constructor(
    private readonly cut: Cut,
    expiredUpToMs: number,
  ) {
    for (const view of cut.views.values()) this.newRuns.set(view, this.planFamily(view));
    this.work = { memtables: cut.memtables.map(({ memory }) => memory), merges: this.merges, expiredUpToMs };
  }

  /** `base` covers the same commits as the manifest did at the cut. Compactions may have changed its tables. */
  manifest(base: Manifest, merged: readonly Merged[]): Manifest {
    const { sequence, timeMs, nextFamilyId } = this.cut;
    const stored = new Map<number | undefined, FamilyManifest>(base.families.map((family) => [family.id, family]));
    const families = [...this.newRuns].map(([view, planned]) => {
      const runs = planned.map((run) => (typeof run === 'number' ? merged[run].tables : run));
      const old = stored.get(view.storedAs);
      const fresh = [...runs.filter((run) => run.length > 0), ...(old?.fresh ?? [])];
      const isFirst = old === undefined || old.fresh.length + old.levels.length === 0;
      const levels = isFirst ? fresh.splice(-1) : old.levels;
      return { ...view.family, fresh, levels };
    });
    const expiredUpToMs = Math.max(base.expiredUpToMs, this.work.expiredUpToMs);
    return { ...base, sequence, timeMs, nextFamilyId, expiredUpToMs, families };
  }

  private planFamily({ family, layers, stored }: FamilyView): (RunMeta | number)[] {
    const runs = [];
    for (const layer of layers) {
      if (!(layer instanceof Window)) {
        runs.push(layer.tables.map((table) => table.meta));
        continue;
      }
      const inputs = this.inputsOf(layer);
      if (inputs.length === 0) continue;
      const isBottom = stored.length === 0 && layer === layers.at(-1);
      runs.push(this.merges.push({ family: family.options, inputs, isBottom, valueFilesToEmpty: [] }) - 1);
    }
    return runs;
  }

  private inputsOf({ source, after, upTo }: Window): ListInput[] {
    return this.cut.memtables.flatMap(({ lists }, memtable) => {
      const list = lists.get(source);
      return list === undefined ? [] : { memtable, list: list.order.toArray(), after, upTo, bytes: list.bytes };
    });
  }
}
