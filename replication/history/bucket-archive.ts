import { EngineError, type StoredRecord } from '../../engine/index.js';
import { throwUnavailable } from '../errors.js';
import { LogReader } from '../log/log-reader.js';
import { opensEpoch, readManifest } from '../log/manifests.js';
import type { Position } from '../log/segment.js';
import type { Bucket } from '../store/bucket.js';
import type { ByteRange } from '../store/object-store.js';
import type { Archive, Base, LogCursor } from './archive.js';
import { ManifestIndex, type ManifestSummary } from './manifest-index.js';

/** It only reads, so it serves a replica, and a program that is no node at all. */
export class BucketArchive implements Archive {
  private readonly index: ManifestIndex;
  private isFirstGone = false;

  constructor(
    private readonly bucket: Bucket,
    readonly localTables: string | undefined,
  ) {
    this.index = new ManifestIndex(bucket);
  }

  get location(): string {
    return this.bucket.location;
  }

  async bases(): Promise<Base[]> {
    const states = await this.states();
    return states.map((state) => ({
      ...state.moment,
      open: () => this.open(state.number),
      isKept: () => this.isKept(state),
    }));
  }

  async readTable(name: string, range?: ByteRange): Promise<Buffer> {
    const bytes = await this.bucket.get(`sst/${name}`, range).catch(throwUnavailable);
    if (bytes !== undefined) return bytes;
    throw new EngineError('corruption', `${this.bucket.describe(`sst/${name}`)} is missing`);
  }

  private async states(): Promise<ManifestSummary[]> {
    const manifests = await this.index.list();
    // A manifest that opens an epoch copies another, and outlives its files. Only the very first is a state of its own.
    const states = manifests.filter((manifest) => !opensEpoch(manifest));
    const [first] = manifests;
    const isFirstKept = first?.number === 1 && (states.length === 0 || (await this.hasLogAfter(first)));
    return isFirstKept ? [first, ...states] : states;
  }

  private async isKept({ number }: ManifestSummary): Promise<boolean> {
    return (await this.states()).some((state) => state.number === number);
  }

  private async open(number: number): ReturnType<Base['open']> {
    const manifest = await readManifest(this.bucket, number);
    if (manifest === undefined) return undefined;
    const { state, position } = manifest;
    return { manifest: state, log: new BucketLog(this.bucket, position, state.sequence) };
  }

  /** The first manifest is never deleted, so only its log tells whether it is still kept. */
  private async hasLogAfter({ position, moment }: ManifestSummary): Promise<boolean> {
    this.isFirstGone ||= (await new BucketLog(this.bucket, position, moment.sequence).read()).length === 0;
    return !this.isFirstGone;
  }
}

class BucketLog implements LogCursor {
  private readonly reader: LogReader;

  constructor(
    bucket: Bucket,
    private position: Position,
    private readonly afterSequence: number,
  ) {
    this.reader = new LogReader(bucket);
  }

  async read(): Promise<readonly StoredRecord[]> {
    for (;;) {
      const { records, position, isAtGap } = await this.reader.read(this.position);
      this.position = position;
      const later = records.filter(({ sequence }) => sequence > this.afterSequence);
      if (later.length > 0 || isAtGap) return later;
    }
  }

  close(): void {}
}
