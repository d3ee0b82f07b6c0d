/**
 * Reads every SSTable that the database needs, on the local disk and in the bucket, and mends either copy from the
 * other. It gives up no copy, however damaged, until it has the other in hand and has found it whole.
 */
import {
  checkFile,
  type Engine,
  EngineError,
  type FileMeta,
  type Host,
  type Incident,
  messageOf,
  verifyTableFile,
} from '../../engine/index.js';
import { readTable, type TableCache } from '../directory/table-cache.js';
import { isCorruption } from '../errors.js';
import type { Lifetime } from '../flow/lifetime.js';
import type { Bucket } from '../store/bucket.js';

export interface ScrubbedNode {
  readonly host: Host;
  readonly engine: Engine;
  readonly tablesDirectory: string;
  /** Absent for a plain directory. */
  readonly store?: { readonly bucket: Bucket; readonly cache: TableCache };
}

export class Scrubber {
  /** The files that stay damaged, each with what lets its local copy be evicted again. They are reported once. */
  private readonly lost = new Map<string, (() => void) | undefined>();

  constructor(
    private readonly node: ScrubbedNode,
    private readonly lifetime: Lifetime,
  ) {}

  /** Checks every file that `isSuspect` picks, and returns how many are beyond repair. */
  async scrub(bytesPerSecond: number, isSuspect: (name: string) => boolean = () => true): Promise<number> {
    const { engine } = this.node;
    const files = engine.files();
    for (const name of this.lost.keys()) if (!engine.usesFile(name)) this.noteWhole(name);
    for (const file of files.filter(({ name }) => isSuspect(name))) {
      this.lifetime.check();
      if (engine.usesFile(file.name)) await this.scrubFile(file);
      await this.lifetime.sleep((1000 * file.bytes) / bytesPerSecond);
    }
    return this.lost.size;
  }

  private async scrubFile(file: FileMeta): Promise<void> {
    const { store, tablesDirectory } = this.node;
    const path = `${tablesDirectory}/${file.name}`;
    const unpin = store?.cache.pin([file.name]);
    try {
      const isLocal = store?.cache.has(file.name) ?? true;
      const isStored = store?.cache.isUploaded(file.name) ?? false;
      const localFault = isLocal ? await faultOf(checkFile(this.node.host, path, file.bytes)) : undefined;
      const storedFault = isStored ? await faultOf(this.checkObject(file)) : undefined;
      // It may have been compacted away, and collected, meanwhile.
      if (!this.node.engine.usesFile(file.name)) return;
      if (localFault === undefined && storedFault === undefined) this.noteWhole(file.name);
      else if (isStored && storedFault === undefined) await this.mendLocal(file, path, localFault!);
      else if (isLocal && localFault === undefined) await this.mendObject(file, path, storedFault!);
      else
        this.giveUp(
          file,
          localFault ? 'damaged-file' : 'damaged-object',
          [localFault, storedFault],
          'None: there is no whole copy here',
        );
    } finally {
      unpin?.();
    }
  }

  private async checkObject({ name, bytes }: FileMeta): Promise<void> {
    const { bucket } = this.node.store!;
    const key = `sst/${name}` as const;
    const object = await bucket.get(key);
    if (object === undefined) throw new EngineError('corruption', `${bucket.describe(key)} is missing`);
    verifyTableFile(object, bucket.describe(key), bytes);
  }

  private async mendLocal(file: FileMeta, path: string, cause: string): Promise<void> {
    const { host, store } = this.node;
    const mend = async () => {
      await store!.cache.replaceCopy(file.name);
      await checkFile(host, path, file.bytes);
    };
    await this.attempt(file, { kind: 'damaged-file', cause, action: 'Fetched it again from the bucket' }, mend);
  }

  private async mendObject(file: FileMeta, path: string, cause: string): Promise<void> {
    const { host, engine, store } = this.node;
    if (!engine.writable)
      return this.giveUp(
        file,
        'damaged-object',
        [cause],
        'None: this replica has a whole copy, but only a primary writes',
      );
    const mend = async () => {
      await store!.bucket.put(`sst/${file.name}`, readTable(host, path));
      await this.checkObject(file);
    };
    await this.attempt(file, { kind: 'damaged-object', cause, action: 'Uploaded the local copy' }, mend);
  }

  private async attempt(
    { name }: FileMeta,
    incident: Pick<Incident, 'kind' | 'cause' | 'action'>,
    mend: () => Promise<void>,
  ): Promise<void> {
    const failure = await mend().then(() => undefined, messageOf);
    this.lifetime.check();
    if (failure === undefined) this.noteWhole(name);
    else if (!this.noteLost(name)) return;
    const action = failure === undefined ? incident.action : `${incident.action}, in vain: ${failure}`;
    this.node.host.report?.({
      ...incident,
      action,
      subject: name,
      outcome: failure === undefined ? 'mended' : 'unmended',
    });
  }

  private giveUp(
    { name }: FileMeta,
    kind: Incident['kind'],
    faults: readonly (string | undefined)[],
    action: string,
  ): void {
    if (!this.noteLost(name)) return;
    const cause = faults.filter((fault) => fault !== undefined).join('; ');
    this.node.host.report?.({ kind, subject: name, cause, action, outcome: 'unmended' });
  }

  /** Says whether that is news. The local copy may be all that is left, so it is kept. */
  private noteLost(name: string): boolean {
    if (this.lost.has(name)) return false;
    this.lost.set(name, this.node.store?.cache.pin([name]));
    return true;
  }

  private noteWhole(name: string): void {
    this.lost.get(name)?.();
    this.lost.delete(name);
  }
}

/** Any other failure says nothing about the file. */
export function faultOf(check: Promise<unknown>): Promise<string | undefined> {
  return check.then(
    () => undefined,
    (error: unknown) => {
      if (isCorruption(error)) return messageOf(error);
      throw error;
    },
  );
}
