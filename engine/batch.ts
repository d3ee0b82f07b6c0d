import type { Family, FamilyId, FamilyOptions } from './family.js';
import type { RunMeta } from './manifest/manifest.js';
import type { Change } from './types.js';

export interface Write extends Change {
  readonly family: FamilyId;
}

export type FamilyChange =
  | ({ readonly kind: 'create' } & Family)
  /** The clone takes the source's options, and its contents as they were before the batch. */
  | { readonly kind: 'clone'; readonly id: FamilyId; readonly name: string; readonly source: FamilyId }
  | { readonly kind: 'rename'; readonly id: FamilyId; readonly name: string }
  | { readonly kind: 'configure'; readonly id: FamilyId; readonly options: Partial<FamilyOptions> }
  | { readonly kind: 'drop'; readonly id: FamilyId };

/** Lays a run, tombstones and all, over whatever the family holds. */
export interface Ingest {
  readonly family: FamilyId;
  readonly tables: RunMeta;
}

/**
 * One commit, and so one log record. The three lists take effect one after the other, each in its own order. What is
 * written to a family that the batch drops is ignored, and names have to be unique only at the end.
 */
export interface Batch {
  readonly familyChanges: readonly FamilyChange[];
  readonly ingests: readonly Ingest[];
  readonly writes: readonly Write[];
}
