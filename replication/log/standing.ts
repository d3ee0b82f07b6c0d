import { recordFiles, type StoredRecord } from '../../engine/index.js';
import type { BucketManifest, IngestedFile } from './manifests.js';
import type { Position } from './segment.js';

/** How far a node has come in the bucket's history. Each role takes it over from the one before. */
export class Standing {
  /** Every commit before it is in the bucket, and in the engine. */
  position: Position;
  /** The files that commits in the retained log name. */
  ingested: IngestedFile[];

  /** `manifest` is the newest that the node knows of. */
  constructor(public manifest: BucketManifest) {
    this.position = manifest.position;
    this.ingested = [...manifest.ingested];
  }

  noteFilesOf({ sequence, bytes }: StoredRecord): void {
    for (const { name } of recordFiles(bytes)) this.ingested.push({ name, sequence });
  }
}
