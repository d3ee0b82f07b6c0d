import type { FamilyId } from '../family.js';
import type { Logger } from '../host/host.js';
import type { StoredRecord } from '../journal.js';
import type { Change, Watcher } from '../types.js';
import { RecordReader } from '../wal/record.js';

/** Tells watchers of commits. A watcher that throws is logged, and changes nothing for the commit or the others. */
export class Watchers {
  private readonly byFamily = new Map<FamilyId, Set<Watcher>>();

  constructor(private readonly logger: Logger) {}

  add(family: FamilyId, watcher: Watcher): () => void {
    const watchers = this.byFamily.get(family) ?? new Set();
    this.byFamily.set(family, watchers.add(watcher));
    return () => {
      if (watchers.delete(watcher) && watchers.size === 0) this.byFamily.delete(family);
    };
  }

  get families(): FamilyId[] {
    return [...this.byFamily.keys()];
  }

  committed(record: StoredRecord): void {
    if (this.byFamily.size === 0) return;
    const reader = new RecordReader(record.bytes);
    const changed = this.watchedChanges(reader);
    const structure = reader.structure();
    if (structure !== undefined) {
      const cloned = structure.familyChanges.filter(({ kind }) => kind === 'clone').map(({ id }) => id);
      for (const family of new Set([...cloned, ...structure.ingests.map((ingest) => ingest.family)])) {
        changed?.delete(family);
        this.tell(family, (watcher) => watcher.replaced());
      }
    }
    changed?.forEach((changes, family) => this.tell(family, (watcher) => watcher.committed(changes, record.sequence)));
  }

  replaced(): void {
    for (const family of this.families) this.tell(family, (watcher) => watcher.replaced());
  }

  private watchedChanges(reader: RecordReader): Map<FamilyId, Change[]> | undefined {
    let changed: Map<FamilyId, Change[]> | undefined;
    while (reader.next()) {
      if (!this.byFamily.has(reader.family)) continue;
      changed ??= new Map();
      if (!changed.has(reader.family)) changed.set(reader.family, []);
      changed.get(reader.family)!.push(reader.toWrite());
    }
    return changed;
  }

  private tell(family: FamilyId, call: (watcher: Watcher) => void): void {
    for (const watcher of [...(this.byFamily.get(family) ?? [])]) {
      try {
        call(watcher);
      } catch (error) {
        this.logger.error({ err: error, family }, 'A commit watcher failed');
      }
    }
  }
}
