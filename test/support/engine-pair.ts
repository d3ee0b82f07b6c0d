/** A leader and a follower, joined by the least that could do it: shared files and a queue of what the leader made. */
import { join } from 'node:path';
import {
  decodeManifest,
  emptyManifest,
  encodeManifest,
  Engine,
  type EngineOptions,
  type Host,
  type Journal,
  type LogRecord,
  type Manifest,
  readFile,
  sleep,
  type TableStore,
} from '../../engine/index.js';

/** A store whose files are all kept elsewhere, in `bucket`. Only those that it wrote or holds are local. */
export class RemoteStore implements TableStore {
  readonly local = new Set<string>();
  fetches = 0;
  private prefixes = 0;

  constructor(
    private readonly host: Host,
    readonly directory: string,
    private readonly bucket: Map<string, Buffer>,
  ) {}

  newPrefix(): string {
    return `${this.directory.slice(1)}-${this.prefixes++}`;
  }

  isLocal(name: string): boolean {
    return this.local.has(name);
  }

  async fetch(name: string, offset: number, length: number): Promise<Buffer> {
    this.fetches++;
    await sleep(this.host.clock, 1);
    return Buffer.from(this.bucket.get(name)!.subarray(offset, offset + length));
  }

  async hold(names: readonly string[]): Promise<() => void> {
    for (const name of names.filter((candidate) => !this.local.has(candidate))) {
      const file = this.host.disk.open(join(this.directory, name), 'create');
      file.write(this.bucket.get(name)!, 0);
      file.close();
      this.local.add(name);
    }
    return () => {};
  }

  added(name: string): void {
    this.bucket.set(name, readFile(this.host.disk, join(this.directory, name)));
    this.local.add(name);
  }

  released(name: string): void {
    if (this.local.delete(name)) void this.host.disk.remove(join(this.directory, name));
  }

  damaged(name: string): boolean {
    return this.local.delete(name);
  }
}

export interface Node {
  readonly engine: Engine;
  readonly store: RemoteStore;
}

export class Pair {
  readonly bucket = new Map<string, Buffer>();
  /** What the follower has not been given yet. */
  readonly backlog: (LogRecord | Manifest)[] = [];
  /** While set, records do not become durable. */
  isStalled = false;
  leader: Node;
  follower: Node;

  private constructor(
    private readonly host: Host,
    options: Partial<EngineOptions>,
  ) {
    [this.leader, this.follower] = ['/a', '/b'].map((directory) => {
      const store = new RemoteStore(host, directory, this.bucket);
      return { store, engine: new Engine({ host, store, manifest: emptyManifest('pair'), options }) };
    });
    this.leader.engine.lead(this.journalFor(this.leader.engine));
  }

  static async start(host: Host, options: Partial<EngineOptions> = {}): Promise<Pair> {
    await host.disk.makeDirectory('/a');
    await host.disk.makeDirectory('/b');
    return new Pair(host, options);
  }

  catchUp(count = Infinity): void {
    for (const item of this.backlog.splice(0, count)) {
      if ('bytes' in item) this.follower.engine.apply(item);
      else this.follower.engine.install(item);
    }
  }

  /** All the leader's commits are durable. */
  swapRoles(): void {
    this.leader.engine.follow();
    this.catchUp();
    [this.leader, this.follower] = [this.follower, this.leader];
    this.leader.engine.lead(this.journalFor(this.leader.engine));
  }

  async close(): Promise<void> {
    await this.leader.engine.close();
    await this.follower.engine.close();
  }

  private journalFor(engine: Engine): Journal {
    return {
      admit: () => {},
      append: (record) => {
        if (this.isStalled) return;
        this.backlog.push(record);
        this.host.clock.after(1, () => engine.durable(record.sequence));
      },
      save: async (manifest) => {
        this.backlog.push(decodeManifest(encodeManifest(manifest), 'the manifest'));
        await sleep(this.host.clock, 1);
      },
    };
  }
}
