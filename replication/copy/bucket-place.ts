import { join } from 'node:path';
import { EngineError, type Host, type Manifest, randomHex } from '../../engine/index.js';
import { ReplicationError } from '../errors.js';
import { forEachAtOnce } from '../flow/limiter.js';
import type { Moment } from '../history/archive.js';
import { BucketArchive } from '../history/bucket-archive.js';
import { createPin, type Pin, readPins, removePin } from '../history/pins.js';
import { createManifest, firstManifest, newestManifest, NO_OWNER } from '../log/manifests.js';
import type { PrimaryProbe } from '../settings.js';
import { BRANCHES, inheritedName } from '../store/branch-layout.js';
import type { Bucket } from '../store/bucket.js';
import type { Folder, ObjectKey } from '../store/object-store.js';
import type { BranchEntry, Filling, Place } from './place.js';

const ID_DIGITS = 16;
const REQUESTS_AT_ONCE = 8;
const RESTORE_PIN_MS = 7 * 24 * 3_600_000;
/** Manifests come first: without them it is no database. */
const FOLDERS: readonly Folder[] = ['manifest', 'wal', 'sst', 'pin', 'scratch'];

export interface BucketSurroundings {
  readonly host: Host;
  /** A folder of this machine, for temporary files. */
  readonly temporaryDirectory: string;
  readonly probePrimary?: PrimaryProbe;
}

export class BucketPlace implements Place {
  readonly host: Host;
  readonly archive: BucketArchive;

  constructor(
    private readonly bucket: Bucket,
    private readonly surroundings: BucketSurroundings,
  ) {
    this.host = surroundings.host;
    this.archive = new BucketArchive(bucket, undefined);
  }

  get location(): string {
    return this.bucket.location;
  }

  async pin(files: readonly string[], moment: Moment, branch: string | undefined): Promise<() => Promise<void>> {
    const { host, bucket } = this;
    const expiresAtMs = branch === undefined ? host.clock.now() + RESTORE_PIN_MS : undefined;
    const pin: Pin = { id: randomHex(host.random, ID_DIGITS), branch, moment, files, expiresAtMs };
    await createPin(bucket, pin);
    return () => removePin(bucket, pin);
  }

  async startFilling(): Promise<Filling> {
    const { host, bucket, surroundings } = this;
    for (const folder of ['manifest', 'wal'] as const) {
      for await (const page of bucket.pages(folder)) if (page.length > 0) throw notEmpty(bucket);
    }
    const scratch = `neapdb-${randomHex(host.random, ID_DIGITS)}`;
    return new BucketFilling(host, bucket, join(surroundings.temporaryDirectory, scratch));
  }

  branch(name: string): BucketPlace {
    return new BucketPlace(this.bucket.at(`${BRANCHES}/${name}`), this.surroundings);
  }

  async branches(): Promise<BranchEntry[]> {
    const entries = new Map<string, BranchEntry>();
    for (const { branch: name, moment } of await readPins(this.bucket)) {
      if (name === undefined) continue;
      const isWhole = (await this.branch(name).bucket.names('manifest')).length > 0;
      entries.set(name, { name, isWhole, parentMoment: moment });
    }
    return [...entries.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** The pins go last, so that a removal that is cut short can be made again. */
  async removeBranch(name: string): Promise<void> {
    const { bucket } = this.branch(name);
    const pins = (await readPins(this.bucket)).filter(({ branch }) => branch === name);
    const address = (await newestManifest(bucket))?.owner.address;
    if (address && (await this.surroundings.probePrimary?.(address))) {
      throw new ReplicationError(
        'refused',
        `A server answers at ${address}, where the branch's primary was. Stop it first`,
      );
    }
    for (const folder of FOLDERS) {
      await forEachAtOnce(await bucket.names(folder), REQUESTS_AT_ONCE, (each) => bucket.remove(`${folder}/${each}`));
    }
    for (const pin of pins) await removePin(this.bucket, pin);
  }
}

class BucketFilling implements Filling {
  private readonly written: ObjectKey[] = [];
  private mayHaveFinished = false;

  constructor(
    private readonly host: Host,
    private readonly bucket: Bucket,
    readonly scratchDirectory: string,
  ) {}

  put(name: string, bytes: Buffer): Promise<void> {
    this.written.push(`sst/${name}`);
    return this.bucket.put(`sst/${name}`, bytes);
  }

  share(name: string): string {
    return inheritedName(name);
  }

  async finish(state: Manifest): Promise<void> {
    this.mayHaveFinished = true;
    if (await createManifest(this.bucket, firstManifest(state, NO_OWNER, this.host.clock.now()))) return;
    this.mayHaveFinished = false;
    throw notEmpty(this.bucket);
  }

  async abandon(): Promise<boolean> {
    if (this.mayHaveFinished) return false;
    await forEachAtOnce(this.written, REQUESTS_AT_ONCE, (key) => this.bucket.remove(key));
    return true;
  }
}

function notEmpty({ location }: Bucket): Error {
  return new EngineError('invalid', `${location} already holds a database, and nothing is ever overwritten`);
}
