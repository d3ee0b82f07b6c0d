/**
 * The records under one prefix of the system family, kept in memory. They are JSON with a format version. The image
 * changes only when the engine says that a commit is visible, so a primary and its replicas learn of it the same way.
 */
import {
  EngineError,
  prefixRange,
  untilDone,
  type Change,
  type Database,
  type FamilyId,
  type Key,
} from '../../../engine/index.js';

const SYSTEM_FAMILY = 'system';
const FORMAT_VERSION = 1;

export interface RecordImage {
  clear(): void;
  /** `undefined` for a record that is gone. */
  set(key: Key, record: unknown): void;
}

export function encodeRecord(record: object): Buffer {
  return Buffer.from(JSON.stringify({ version: FORMAT_VERSION, record }));
}

export function decodeRecord(key: Key, bytes: Buffer): unknown {
  const { version, record } = JSON.parse(bytes.toString()) as { version: number; record: unknown };
  if (version === FORMAT_VERSION) return record;
  throw new EngineError(
    'corruption',
    `The system record ${JSON.stringify(key)} has the unknown format version ${version}`,
  );
}

export class SystemRecords {
  /** Absent until a primary has created it. */
  family: FamilyId | undefined;
  private stale = true;
  private loading: Promise<void> | undefined;
  private stopWatching: (() => void) | undefined;
  /** Counts what the engine has reported, so that a load can tell that it was overtaken. */
  private reports = 0;

  constructor(
    private readonly engine: Database,
    private readonly prefix: Key,
    private readonly image: RecordImage,
  ) {}

  /** Returns a promise if the image has to be read first. */
  ready(): Promise<void> | undefined {
    if (!this.stale) return undefined;
    return (this.loading ??= this.load().finally(() => (this.loading = undefined)));
  }

  close(): void {
    this.stopWatching?.();
    this.stopWatching = undefined;
  }

  private async load(): Promise<void> {
    if (this.engine.writable && !this.engine.family(SYSTEM_FAMILY)) await this.createFamily();
    while (this.stale) {
      this.close();
      this.family = this.engine.family(SYSTEM_FAMILY)?.id;
      if (this.family === undefined) return this.image.clear();
      this.watch(this.family);
      const { reports } = this;
      const records = await this.read(this.family);
      if (reports !== this.reports) continue;
      this.image.clear();
      for (const [key, record] of records) this.image.set(key, record);
      this.stale = false;
    }
  }

  private async createFamily(): Promise<void> {
    const transaction = this.engine.begin({ isolation: 'read-committed', lockTimeoutMs: 0 });
    try {
      transaction.createFamily(SYSTEM_FAMILY);
      await transaction.commit();
    } finally {
      transaction.rollback();
    }
  }

  private watch(family: FamilyId): void {
    this.stopWatching = this.engine.watch(family, {
      committed: (changes) => changes.forEach((change) => this.apply(change)),
      replaced: () => this.invalidate(),
    });
  }

  private invalidate(): void {
    this.reports++;
    this.stale = true;
  }

  private apply({ key, value }: Change): void {
    if (!key.startsWith(this.prefix)) return;
    if (this.stale) return this.invalidate();
    try {
      this.image.set(key, value && decodeRecord(key, value));
    } catch {
      // The engine cannot be told. The next load meets the same record, and fails the statement that asked.
      this.invalidate();
    }
  }

  private async read(family: FamilyId): Promise<Map<Key, unknown>> {
    const snapshot = this.engine.snapshot();
    try {
      const records = new Map<Key, unknown>();
      const cursor = snapshot.cursor(family, prefixRange(this.prefix), 'forward');
      await untilDone(() => {
        while (cursor.next())
          records.set(cursor.key, decodeRecord(cursor.key, cursor.buffer.subarray(cursor.start, cursor.end)));
      });
      return records;
    } finally {
      snapshot.release();
    }
  }
}
