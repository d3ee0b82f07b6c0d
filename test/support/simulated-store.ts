/** An object store in memory, behind a network that delays, loses and refuses as S3's does. */
import { posix } from 'node:path';
import { type Clock, type Random, sleep } from '../../engine/index.js';
import type { ObjectKey, ObjectStore } from '../../replication/store/object-store.js';

export type Operation = 'get' | 'create' | 'put' | 'list' | 'remove';

/** One node's way to the store. */
export interface Link {
  /** Brings the answers, so a node that is paused or dead gets none. */
  readonly clock: Clock;
  isCut?: boolean;
  /** Sees each request as it is sent. It may throw, or hold the request back. */
  onRequest?: (operation: Operation, key: string) => Promise<void> | void;
}

const MAX_LATENESS_MS = 20_000;
const never = (): Promise<never> => new Promise(() => {});

export class SimulatedStore {
  readonly objects = new Map<string, Buffer>();
  /** Of a round trip. */
  latencyMs: () => number = () => 2 + 20 * this.random();
  faultRate = 0;
  pageObjects = 1000;
  /** Sees each object as it lands. */
  onStored: (key: ObjectKey, bytes: Buffer) => void = () => {};
  listedBytes = (bytes: Buffer): number => bytes.length;

  constructor(
    private readonly clock: Clock,
    private readonly random: Random,
  ) {}

  names(folder: string): string[] {
    const keys = [...this.objects.keys()].filter((key) => key.startsWith(`${folder}/`));
    return keys.map((key) => key.slice(folder.length + 1)).sort();
  }

  /** `prefix` is empty, or ends with a slash. */
  connect(link: Link = { clock: this.clock }, prefix = ''): ObjectStore {
    const full = (key: ObjectKey) => (prefix + key) as ObjectKey;
    return {
      location: `simulated/${prefix}`.slice(0, -1),
      at: (path) => this.connect(link, posix.join('/', prefix, path, '/').slice(1)),
      get: (key, range) =>
        this.send(link, 'get', full(key), () =>
          this.objects.get(full(key))?.subarray(range?.offset, range && range.offset + range.length),
        ),
      create: (key, bytes) =>
        this.send(link, 'create', full(key), () => !this.objects.has(full(key)) && this.store(full(key), bytes)),
      put: (key, bytes) => this.send(link, 'put', full(key), () => void this.store(full(key), bytes)),
      remove: (key) => this.send(link, 'remove', full(key), () => void this.objects.delete(full(key))),
      list: (folder, after) =>
        this.send(link, 'list', prefix + folder, () => {
          const names = this.names(prefix + folder).filter((name) => name > after);
          const objects = names
            .slice(0, this.pageObjects)
            .map((name) => ({ name, bytes: this.listedBytes(this.objects.get(`${prefix}${folder}/${name}`)!) }));
          return { objects, hasMore: names.length > objects.length };
        }),
      close: () => {},
    };
  }

  private store(key: ObjectKey, bytes: Buffer): true {
    this.objects.set(key, Buffer.from(bytes));
    this.onStored(key, bytes);
    return true;
  }

  private async send<T>(link: Link, operation: Operation, key: string, perform: () => T): Promise<T> {
    const faults = ['busy', 'conflict', 'failed after landing', 'lost request', 'lost reply', 'late'] as const;
    const fault = this.random() < this.faultRate ? faults[Math.floor(this.random() * faults.length)] : undefined;
    const latencyMs = this.latencyMs();
    await link.onRequest?.(operation, key);
    if (link.isCut || fault === 'lost request') return never();
    await sleep(this.clock, fault === 'late' ? this.random() * MAX_LATENESS_MS : latencyMs / 2);
    const result = fault === 'busy' || fault === 'conflict' ? undefined : perform();
    if (fault === 'lost reply') return never();
    await sleep(link.clock, latencyMs / 2);
    if (fault === undefined || fault === 'late') return result as T;
    throw new Error(fault === 'conflict' ? 'HTTP 409' : 'HTTP 503');
  }
}
