/** A store as the rest of replication uses it: every request is counted, timed, and tried again for a while. */
import { type Clock, type Host, InvariantError, messageOf } from '../../engine/index.js';
import { ReplicationError } from '../errors.js';
import { Lifetime } from '../flow/lifetime.js';
import type { BucketCounters } from '../node.js';
import { keyInParent, TO_PARENT } from './branch-layout.js';
import type { ByteRange, Deadline, Folder, ListedObject, ObjectKey, ObjectStore } from './object-store.js';

const MAX_ATTEMPTS = 6;
/** No attempt starts after this many time-outs' worth of trying. */
const PATIENCE = 1.5;
const SLOWEST_BYTES_PER_MS = 256;

type RequestKind = 'gets' | 'puts' | 'lists' | 'deletes';

export class Bucket {
  private parent: Bucket | undefined = undefined;

  constructor(
    private readonly store: ObjectStore,
    private readonly host: Pick<Host, 'clock' | 'random'>,
    private readonly timeoutMs: number,
    readonly lifetime = new Lifetime(host.clock),
    readonly counters: BucketCounters = {
      gets: 0,
      puts: 0,
      lists: 0,
      deletes: 0,
      failedRequests: 0,
      uploadedBytes: 0,
      downloadedBytes: 0,
    },
  ) {}

  /** The bucket at a path from this one, which is counted and closed with it. */
  at(path: string): Bucket {
    return new Bucket(this.store.at(path), this.host, this.timeoutMs, this.lifetime, this.counters);
  }

  get location(): string {
    return this.store.location;
  }

  /** Names an object to people. */
  describe(key: ObjectKey): string {
    const inherited = keyInParent(key);
    return inherited ? this.ofParent().describe(inherited) : `${this.location}/${key}`;
  }

  async get(key: ObjectKey, range?: ByteRange): Promise<Buffer | undefined> {
    const inherited = keyInParent(key);
    if (inherited) return this.ofParent().get(inherited, range);
    const bytes = await this.request('gets', `read ${key}`, (deadline) => this.store.get(key, range, deadline));
    this.counters.downloadedBytes += bytes?.length ?? 0;
    return bytes;
  }

  /**
   * Whether the key now holds these bytes. An attempt that got no answer may have landed, so a key that is taken is
   * read back. After a rejection the outcome is unknown, and the key must not be given other bytes.
   */
  async create(key: ObjectKey, bytes: Buffer): Promise<boolean> {
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      if (await this.write(key, bytes, (deadline) => this.store.create(key, bytes, deadline))) return true;
      const existing = await this.get(key);
      if (existing !== undefined) return existing.equals(bytes);
    }
    throw new ReplicationError('unfit-store', `${this.describe(key)} is said to exist, and cannot be read`);
  }

  put(key: ObjectKey, bytes: Buffer): Promise<void> {
    const inherited = keyInParent(key);
    if (inherited) return this.ofParent().put(inherited, bytes);
    return this.write(key, bytes, (deadline) => this.store.put(key, bytes, deadline));
  }

  async *pages(folder: Folder, after = ''): AsyncGenerator<readonly ListedObject[]> {
    for (;;) {
      const page = await this.request('lists', `list ${folder}/`, (deadline) =>
        this.store.list(folder, after, deadline),
      );
      yield page.objects;
      if (!page.hasMore) return;
      after = page.objects.at(-1)?.name ?? after;
    }
  }

  async names(folder: Folder, after = ''): Promise<string[]> {
    const names = [];
    for await (const page of this.pages(folder, after)) for (const { name } of page) names.push(name);
    return names;
  }

  remove(key: ObjectKey): Promise<void> {
    return this.request('deletes', `delete ${key}`, (deadline) => this.store.remove(key, deadline));
  }

  /** Fails the requests that are under way, and all later ones. */
  close(): void {
    this.lifetime.end(new ReplicationError('superseded', 'The node is closing'));
    this.store.close();
  }

  private ofParent(): Bucket {
    return (this.parent ??= this.at(TO_PARENT));
  }

  private async write<T>(key: ObjectKey, bytes: Buffer, send: (deadline: Deadline) => Promise<T>): Promise<T> {
    const result = await this.request('puts', `write ${key}`, (deadline) => {
      deadline.allow(bytes.length);
      return send(deadline);
    });
    this.counters.uploadedBytes += bytes.length;
    return result;
  }

  private async request<T>(kind: RequestKind, doing: string, send: (deadline: Deadline) => Promise<T>): Promise<T> {
    const { clock, random } = this.host;
    const giveUpAtMs = clock.now() + PATIENCE * this.timeoutMs;
    for (let attempt = 1; ; attempt++) {
      this.lifetime.check();
      this.counters[kind]++;
      try {
        return await this.attempt(send);
      } catch (error) {
        this.lifetime.check();
        if (error instanceof InvariantError) throw error;
        this.counters.failedRequests++;
        const code = error instanceof ReplicationError ? error.code : 'unreachable';
        // The store's own error is not kept as the cause: it may carry a signed request, and errors are logged.
        if (code !== 'unreachable' || attempt === MAX_ATTEMPTS || clock.now() >= giveUpAtMs) {
          throw new ReplicationError(code, `Cannot ${doing} in ${this.location}: ${messageOf(error)}`);
        }
      }
      await this.lifetime.backOff(attempt, random);
    }
  }

  private async attempt<T>(send: (deadline: Deadline) => Promise<T>): Promise<T> {
    const deadline = new RequestDeadline(this.host.clock, this.timeoutMs);
    const stopListening = this.lifetime.onEnd((reason) => deadline.expire(reason));
    try {
      return await Promise.race([deadline.expired, send(deadline)]);
    } finally {
      stopListening();
      deadline.cancel();
    }
  }
}

class RequestDeadline implements Deadline {
  readonly expired: Promise<never>;
  cancel = (): void => {};
  private reject!: (reason: Error) => void;
  private readonly controller = new AbortController();

  constructor(
    private readonly clock: Clock,
    private readonly timeoutMs: number,
  ) {
    this.expired = new Promise((_, reject) => (this.reject = reject));
    this.allow(0);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  allow(bytes: number): void {
    const allowedMs = this.timeoutMs + Math.floor(bytes / SLOWEST_BYTES_PER_MS);
    this.cancel();
    this.cancel = this.clock.after(allowedMs, () => this.expire(new Error(`no answer within ${allowedMs} ms`)));
  }

  expire(reason: Error): void {
    this.reject(reason);
    this.controller.abort(reason);
  }
}
