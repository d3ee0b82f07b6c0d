/**
 * Watches the store from inside, and forgets nothing. The true log is the chain of the *first* object to land in each
 * slot, whatever is deleted or written again later. Nodes are judged against it.
 */
import { deepStrictEqual, ok } from 'node:assert';
import { decodeBatch, manifestFiles, recordFiles, type StoredRecord } from '../../../engine/index.js';
import { decodeBucketManifest, type BucketManifest } from '../../../replication/log/manifests.js';
import { decodeSegment, firstPosition, positionAfter, slotKey } from '../../../replication/log/segment.js';
import type { SimulatedStore } from '../../support/simulated-store.js';
import { checkSighting, type Sighting } from '../locking-reads.js';
import { type Contents, contentsAfter, tokenOf } from '../workload.js';

export class Auditor {
  /** The token of every commit in the true log. */
  readonly tokens = new Set<string>();
  position = firstPosition(0);
  newest: BucketManifest | undefined = undefined;
  private readonly firstObjects = new Map<string, Buffer>();
  private readonly records: StoredRecord[] = [];
  /** By sequence. */
  private readonly states: Contents[] = [{}];

  constructor(
    private readonly store: SimulatedStore,
    fail: (error: unknown) => void,
  ) {
    store.onStored = (key, bytes) => {
      try {
        this.witness(key, bytes);
      } catch (error) {
        fail(error);
      }
    };
  }

  checkState(name: string, sequence: number, contents: Contents): void {
    ok(sequence < this.states.length, `${name} shows commit ${sequence}, which is not in the log`);
    deepStrictEqual(contents, this.states[sequence], `${name} at commit ${sequence} is no prefix of the log`);
  }

  checkSighting(sighting: Sighting): void {
    checkSighting(sighting, this.states);
  }

  /** All that a recovery would need now is in the store. */
  checkRecoverable(): void {
    if (this.newest === undefined) return;
    const { state, position, number } = this.newest;
    ok(state.sequence <= this.position.sequence, `manifest ${number} is ahead of the log`);
    const files = [
      ...manifestFiles(state),
      ...this.records.slice(state.sequence).flatMap(({ bytes }) => recordFiles(bytes)),
    ];
    for (const { name } of files) ok(this.store.objects.has(`sst/${name}`), `${name} is needed, and not in the bucket`);
    for (let { slot } = position; slot < this.position.slot; slot++) {
      const first = this.firstObjects.get(slotKey(slot));
      ok(first === undefined || this.store.objects.get(slotKey(slot))?.equals(first), `slot ${slot} is lost`);
    }
  }

  private witness(key: string, bytes: Buffer): void {
    if (this.firstObjects.has(key)) return;
    this.firstObjects.set(key, bytes);
    if (key.startsWith('wal/')) this.extendLog();
    if (!key.startsWith('manifest/')) return;
    this.newest = decodeBucketManifest(bytes, key);
    this.checkRecoverable();
  }

  private extendLog(): void {
    for (;;) {
      const key = slotKey(this.position.slot);
      const bytes = this.firstObjects.get(key);
      if (bytes === undefined) return;
      const segment = decodeSegment(bytes, key);
      ok(segment.predecessorHash === this.position.hash, `${key} breaks the chain`);
      const isInOrder =
        segment.records.length === 0 ? segment.epoch > this.position.epoch : segment.epoch === this.position.epoch;
      ok(isInOrder, `${key} is of epoch ${segment.epoch}, after one of epoch ${this.position.epoch}`);
      for (const record of segment.records) this.enter(record);
      this.position = positionAfter(this.position, segment, bytes);
    }
  }

  private enter(record: StoredRecord): void {
    const batch = decodeBatch(record.bytes);
    const token = tokenOf(batch);
    ok(!this.tokens.has(token), `commit ${token} is in the log twice`);
    ok(record.timeMs >= (this.records.at(-1)?.timeMs ?? 0), `time runs backwards at commit ${record.sequence}`);
    for (const { name } of recordFiles(record.bytes))
      ok(this.store.objects.has(`sst/${name}`), `${name} comes after its commit`);
    this.tokens.add(token);
    this.records.push(record);
    this.states.push(contentsAfter(this.states.at(-1)!, batch));
  }
}
