/**
 * The change feed for subscribers. One reader follows the end of the log for them all, and keeps the latest commits. A
 * subscriber that is further behind reads for itself until it is among those, so none has a queue that could grow.
 */
import { setTimeout } from 'node:timers/promises';
import { Signal } from '../../engine/index.js';
import { mayReadHistory } from '../history/changes-table.js';
import type { TableChange } from '../history/commit-changes.js';
import { type CommitPart, type FeedRequest, readFeed } from '../history/feed.js';
import { throwInSqlTerms } from '../history/past.js';
import type { Instance } from '../session/index.js';
import { openTable } from '../sql/storage/index.js';
import { rowBytes } from '../sql/values/index.js';
import type { Row } from '../sql/values/value.js';
import type { Caller } from './caller.js';
import { invalid } from './errors.js';
import type { JsonObject } from './json.js';
import { rowEncoder } from './sql/cells.js';
import type { Dataset } from './sql/datasets.js';
import { objectOf, sql } from './sql/runner.js';

const POLL_MS = 20;
const RETRY_MS = 1000;
const MAX_KEPT_BYTES = 16 * 2 ** 20;
const MAX_KEPT_COMMITS = 10_000;
const CHECK_CREDENTIALS_MS = 1000;

export interface RowEvent {
  readonly sequence: number;
  readonly committedAt: string;
  readonly operation: TableChange['operation'];
  readonly before: JsonObject | null;
  readonly after: JsonObject | null;
}

/** The events of some part of a commit. */
export interface Events {
  readonly events: readonly RowEvent[];
  /** Set once every event up to this commit has been given. */
  readonly reached: number | undefined;
}

export class LiveChanges {
  /** Whole commits, one after another, up to `sequence`. */
  private kept: (CommitPart & { readonly bytes: number })[] = [];
  private keptBytes = 0;
  private sequence = 0;
  private subscribers = 0;
  private isReading = false;
  private readonly progress = new Signal();

  constructor(private readonly instance: Instance) {}

  /** Rejects unless the caller may read the table. The changes go on until its signal aborts. */
  async subscribe(
    caller: Caller,
    dataset: Dataset,
    afterSequence?: number,
  ): Promise<{ sequence: number; changes: AsyncGenerator<Events> }> {
    if (dataset.isView) throw invalid('A view has no changes of its own. Follow its tables');
    await caller.checkAgain();
    const { runner } = caller;
    await runner.run(sql`SELECT 1 FROM ${dataset.table} LIMIT 0`);
    const sequence = afterSequence ?? this.instance.engine.visibleSequence;
    if (afterSequence !== undefined) await runner.run(sql`SELECT 1 FROM CHANGES(${sequence}, ${sequence})`);
    return { sequence, changes: this.eventsOf(caller, dataset, sequence) };
  }

  private async *eventsOf(caller: Caller, { database, name }: Dataset, afterSequence: number): AsyncGenerator<Events> {
    const { session } = caller.runner;
    const isWanted: FeedRequest['isWanted'] = (table) =>
      table.database === database &&
      table.name === name &&
      mayReadHistory(session.privileges, this.instance.catalog, table);
    const objectFor = ({ table }: TableChange, stored: Row | undefined) => {
      if (!stored) return null;
      const values = rowEncoder(table.columns).encode(openTable(table).fromStored(stored, session.settings));
      const shown = table.columns.flatMap((column, at) =>
        column.hidden ? [] : { name: column.name, value: values[at] },
      );
      return objectOf(
        shown.map((column) => column.name),
        shown.map(({ value }) => value),
      );
    };
    let checkedAtMs = Date.now();
    try {
      for await (const part of this.follow(afterSequence, isWanted, caller.signal)) {
        const { sequence, timeMs, changes = [], isLast } = part ?? {};
        if (changes.length > 0 || Date.now() - checkedAtMs >= CHECK_CREDENTIALS_MS) {
          await caller.checkAgain();
          checkedAtMs = Date.now();
        }
        // Without the privilege a commit looks empty, and the stream would go on with a gap after the next GRANT.
        session.privileges.require('SELECT', database, name);
        const events = changes.map((change) => ({
          sequence: sequence!,
          committedAt: new Date(timeMs!).toISOString(),
          operation: change.operation,
          before: objectFor(change, change.before),
          after: objectFor(change, change.after),
        }));
        yield { events, reached: isLast ? sequence : undefined };
      }
    } catch (error) {
      if (!caller.signal.aborted) throwInSqlTerms(error, session.settings);
    }
  }

  /** Gives nothing now and then, while there is nothing to give. */
  private async *follow(
    sequence: number,
    isWanted: FeedRequest['isWanted'],
    signal: AbortSignal,
  ): AsyncGenerator<CommitPart | undefined> {
    this.subscribers++;
    if (!this.isReading) void this.read();
    try {
      while (!signal.aborted) {
        const upToSequence = this.sequence;
        const next = this.kept[this.kept.length - (upToSequence - sequence)];
        if (sequence >= upToSequence) {
          yield await this.progress.next().then(() => undefined);
        } else if (next) {
          yield { ...next, changes: next.changes.filter(({ table }) => isWanted(table)) };
          sequence++;
        } else {
          yield* readFeed(this.instance.replays, { afterSequence: sequence, upToSequence, isWanted, signal });
          sequence = upToSequence;
        }
      }
    } finally {
      this.subscribers--;
    }
  }

  private async read(): Promise<void> {
    const { history } = this.instance.replays;
    this.isReading = true;
    this.startAt(history.lastSequence);
    for (let toldAtMs = 0; this.subscribers > 0; await setTimeout(POLL_MS)) {
      const { lastSequence } = history;
      if (lastSequence > this.sequence) await this.readUpTo(lastSequence);
      else if (Date.now() - toldAtMs < CHECK_CREDENTIALS_MS) continue;
      toldAtMs = Date.now();
      this.progress.fire();
    }
    this.startAt(0);
    this.isReading = false;
  }

  private async readUpTo(upToSequence: number): Promise<void> {
    let changes: TableChange[] = [];
    let bytes = 0;
    try {
      for await (const part of readFeed(this.instance.replays, {
        afterSequence: this.sequence,
        upToSequence,
        isWanted: () => true,
      })) {
        for (const { before = [], after = [] } of part.changes) bytes += rowBytes(before) + rowBytes(after);
        if (bytes > MAX_KEPT_BYTES) return this.startAt(part.sequence);
        changes.push(...part.changes);
        if (!part.isLast) continue;
        this.keep({ ...part, changes, bytes });
        [changes, bytes] = [[], 0];
      }
    } catch {
      // Each subscriber now reads for itself, and is told if it meets the same failure.
      this.startAt(upToSequence);
      this.progress.fire();
      await setTimeout(RETRY_MS);
    }
  }

  private keep(commit: LiveChanges['kept'][number]): void {
    this.kept.push(commit);
    this.keptBytes += commit.bytes;
    this.sequence = commit.sequence;
    while (this.keptBytes > MAX_KEPT_BYTES || this.kept.length > MAX_KEPT_COMMITS)
      this.keptBytes -= this.kept.shift()!.bytes;
    this.progress.fire();
  }

  private startAt(sequence: number): void {
    [this.kept, this.keptBytes, this.sequence] = [[], 0, sequence];
  }
}
