import type { Database, Transaction } from '../../engine/index.js';
import type { Catalog } from '../sql/catalog/catalog.js';
import type { ClientFile, Frame, ResultColumn, ResultSink } from '../sql/context.js';
import { localFilesDisabled } from '../sql/errors/connection.js';
import type { SqlError } from '../sql/errors/define.js';
import { isHeapScarce } from '../sql/heap.js';
import type { SqlMode } from '../sql/values/environment.js';
import type { TimeZone } from '../sql/values/index.js';
import type { Row, Value } from '../sql/values/value.js';
import type { Activity } from './activity.js';
import type { Plan } from './prepared.js';
import type { Session } from './session.js';
import type { TransactionControl } from './transaction-control.js';

const SCARCE_MEMORY_BYTES = 2 ** 20;

/** One execution of a plan. Most statements use little of it, so each part is made when it is first asked for. */
export class StatementFrame implements Frame {
  strict = false;
  /** Set once the statement has been admitted. */
  plan!: Plan;
  private ownTransaction: Transaction | undefined;
  private ownState: Map<object, unknown> | undefined;
  private ownOutput: ResultSink | undefined;
  private cleanups: (() => void)[] | undefined;
  private spillsEarly = false;

  constructor(
    readonly session: Session,
    private readonly activity: Activity,
    readonly mode: SqlMode,
    readonly parameters: readonly Value[],
    private sink: ResultSink | undefined,
  ) {}

  get engine(): Database {
    return this.session.instance.engine;
  }

  get catalog(): Catalog {
    return this.session.instance.catalog;
  }

  get transaction(): Transaction {
    return (this.ownTransaction ??= this.session.transactions.forStatement(!this.plan.executable.writes));
  }

  get state(): Map<object, unknown> {
    return (this.ownState ??= new Map());
  }

  get output(): ResultSink {
    return (this.ownOutput ??= new SettledSink(this.sink!, this.session.transactions));
  }

  get timeZone(): TimeZone {
    return this.session.settings.timeZone;
  }

  get startMicros(): number {
    return this.session.settings.fixedTimeMicros ?? this.activity.startMicros;
  }

  get memoryLimitBytes(): number {
    const { memoryLimitBytes } = this.session.settings;
    // It never rises again, because an operator that has begun to spill has to go on.
    this.spillsEarly ||= isHeapScarce();
    return this.spillsEarly ? Math.min(memoryLimitBytes, SCARCE_MEMORY_BYTES) : memoryLimitBytes;
  }

  get maxTransactionBytes(): number {
    return this.session.settings.maxTransactionBytes;
  }

  get spillDirectory(): string {
    return this.session.instance.spillDirectory;
  }

  get warningCount(): number {
    return this.session.diagnostics.count;
  }

  complain(problem: SqlError): void {
    if (this.strict) throw problem;
    this.session.warn(problem);
  }

  warn(warning: SqlError, level?: 'Note' | 'Warning'): void {
    this.session.warn(warning, level);
  }

  clientFile(path: string): ClientFile {
    const file = this.session.variable('local_infile') ? this.sink?.requestFile?.(path) : undefined;
    if (!file) throw localFilesDisabled();
    return file;
  }

  pause(): Promise<void> | undefined {
    return this.activity.pause();
  }

  interruptible<T>(wait: Promise<T>): Promise<T> {
    return this.activity.interruptible(wait);
  }

  defer(cleanup: () => void): void {
    (this.cleanups ??= []).push(cleanup);
  }

  close(): void {
    while (this.cleanups?.length) this.cleanups.pop()?.();
    // A cached plan may still reach the frame that it was made for.
    this.ownState = this.ownOutput = this.sink = undefined;
  }
}

/** Holds rows back until the commits that a locking read saw are durable: a client must never see what may be lost. */
class SettledSink implements ResultSink {
  constructor(
    private readonly sink: ResultSink,
    private readonly transactions: TransactionControl,
  ) {}

  begin(columns: readonly ResultColumn[]): void {
    this.sink.begin(columns);
  }

  write(rows: readonly Row[]): Promise<void> | undefined {
    const settled = this.transactions.settled();
    return settled ? settled.then(() => this.sink.write(rows)) : this.sink.write(rows);
  }

  end(): void {
    this.sink.end();
  }
}
