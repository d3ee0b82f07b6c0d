import { vi } from 'vitest';
import { Signal } from '../../engine/index.js';
import { FolderStore } from '../../replication/store/folder-store.js';

/** Holds every commit on its way to the bucket, and resolves `arrived` at the first. */
export function holdBucket() {
  const [arrival, gate] = [new Signal(), new Signal()];
  const held = vi.spyOn(FolderStore.prototype, 'create').mockImplementation(async function (
    this: FolderStore,
    ...args
  ) {
    arrival.fire();
    await gate.next();
    return this.create(...args);
  });
  const release = () => {
    held.mockRestore();
    gate.fire();
  };
  return { arrived: arrival.next(), release };
}
