import type { Database } from '../../engine/index.js';
import type { History, Point, Replay } from '../../replication/index.js';
import { Catalog } from '../sql/catalog/catalog.js';
import { tooManyReplays } from '../sql/errors/history.js';

/** Each may hold some 30 MiB. */
const MAX_REPLAYS = 16;
const MAX_IDLE_REPLAYS = 4;
const IDLE_MS = 30_000;
const REFRESH_MS = 10_000;

/** A replay of the database, with the schema that it shows. */
export class SchemaReplay {
  catalog: Catalog;
  refreshedAtMs = Date.now();

  constructor(public replay: Replay) {
    this.catalog = new Catalog(replay.engine);
  }

  get engine(): Database {
    return this.replay.engine;
  }
}

/** Bounds a server's replays, and keeps a few that are not in use, since the next request often goes on from one. */
export class Replays {
  private count = 0;
  /** With the timer that closes each. */
  private readonly idle = new Map<SchemaReplay, NodeJS.Timeout>();

  constructor(readonly history: History) {}

  /** The replay is the caller's alone until it is given back. */
  async take(point: Point, signal?: AbortSignal): Promise<SchemaReplay> {
    const taken = this.takeIdle(point) ?? (await this.open(point, signal));
    try {
      await this.history.advanceTo(taken.replay, point, signal);
      await taken.catalog.ready();
      return taken;
    } catch (error) {
      this.close(taken);
      throw error;
    }
  }

  giveBack(taken: SchemaReplay): void {
    this.idle.set(taken, setTimeout(() => this.close(taken), IDLE_MS).unref());
    if (this.idle.size > MAX_IDLE_REPLAYS) this.closeOldest();
  }

  /** In place of `giveBack`, for one that has failed. */
  close(taken: SchemaReplay): void {
    clearTimeout(this.idle.get(taken));
    this.idle.delete(taken);
    this.count--;
    void this.history.release(taken.replay);
  }

  closeIdle(): void {
    while (this.idle.size > 0) this.closeOldest();
  }

  /** Moves one that has gone on for long to a newer manifest. */
  async refreshIfDue(taken: SchemaReplay): Promise<void> {
    if (Date.now() - taken.refreshedAtMs < REFRESH_MS) return;
    taken.refreshedAtMs = Date.now();
    const replay = await this.history.refresh(taken.replay);
    if (replay === taken.replay) return;
    taken.replay = replay;
    taken.catalog = new Catalog(replay.engine);
    await taken.catalog.ready();
  }

  private takeIdle(point: Point): SchemaReplay | undefined {
    const near = [...this.idle.keys()].findLast(({ replay }) => replay.isShortlyBefore(point));
    if (near === undefined) return undefined;
    clearTimeout(this.idle.get(near));
    this.idle.delete(near);
    return near;
  }

  private async open(point: Point, signal: AbortSignal | undefined): Promise<SchemaReplay> {
    if (this.count === MAX_REPLAYS && !this.closeOldest()) throw tooManyReplays(MAX_REPLAYS);
    this.count++;
    try {
      return new SchemaReplay(await this.history.replay(point, signal));
    } catch (error) {
      this.count--;
      throw error;
    }
  }

  private closeOldest(): boolean {
    const [oldest] = this.idle.keys();
    if (oldest) this.close(oldest);
    return oldest !== undefined;
  }
}
