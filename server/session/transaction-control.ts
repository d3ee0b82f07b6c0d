/**
 * When a session's transactions begin and end. The engine's transaction begins only when a statement first needs it.
 * Under autocommit it ends with that statement; otherwise each statement runs behind a savepoint, and so fails alone.
 */
import type { Database, Isolation, Savepoint, Transaction } from '../../engine/index.js';
import { tooManyHeld } from '../sql/errors/limits.js';
import { noSuchRoutine } from '../sql/errors/query.js';
import { transactionInProgress } from '../sql/errors/session.js';
import type { Settings } from './variables/settings.js';

export interface Characteristics {
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
}

const MAX_SAVEPOINTS = 25_000;
const SESSION_DEFAULTS: Characteristics = {};

export class TransactionControl {
  private current: Transaction | undefined;
  /** Whether BEGIN has been given. */
  private isExplicit = false;
  /** What overrides the session's settings, for the transaction in progress or else the next. */
  private characteristics = SESSION_DEFAULTS;
  /** Whether the running statement commits itself whatever `autocommit` says. */
  private standsAlone = false;
  private statementStart: Savepoint | undefined;
  /** Oldest first, with names in lower case. */
  private savepoints: { readonly name: string; readonly point: Savepoint }[] = [];
  private readonly savepointNames = new Set<string>();

  constructor(
    private readonly engine: Database,
    private readonly session: { readonly settings: Settings },
  ) {}

  /** Whether what the running statement does outlasts it. */
  get spansStatements(): boolean {
    return !this.standsAlone && (this.isExplicit || !this.session.settings.autocommit);
  }

  get inProgress(): boolean {
    return this.isExplicit || this.current !== undefined;
  }

  get readOnly(): boolean {
    return this.characteristics.readOnly ?? this.session.settings.readOnly;
  }

  private get isolation(): Isolation {
    return this.characteristics.isolation ?? this.session.settings.isolation;
  }

  /** The transaction for the running statement to read and write in. */
  forStatement(onlyReads: boolean): Transaction {
    const { spansStatements } = this;
    const { settings } = this.session;
    // One statement that only reads a snapshot is serializable without any lock.
    const needsNoLocks = onlyReads && !spansStatements && this.isolation === 'serializable';
    const transaction = this.begun(needsNoLocks ? 'repeatable-read' : this.isolation);
    transaction.lockTimeoutMs = this.standsAlone ? settings.metadataLockTimeoutMs : settings.rowLockTimeoutMs;
    if (spansStatements) this.statementStart ??= transaction.savepoint();
    return transaction;
  }

  /** Returns a wait if this commits, and the commit is not durable yet. */
  finishStatement(): Promise<void> | undefined {
    if (!this.spansStatements) return this.current || this.standsAlone ? this.commit() : undefined;
    this.leaveStatement();
    return undefined;
  }

  /** Returns a wait if the transaction has seen commits that are not durable yet. */
  undoStatement(): Promise<void> | undefined {
    const { current } = this;
    if (this.spansStatements && current?.active !== false) this.rollbackToStatementStart();
    else if (current || this.standsAlone) this.rollback();
    return current?.settled();
  }

  /** Has the running statement commit by itself. Commit what came before it first. */
  standAlone(): void {
    this.standsAlone = true;
    this.characteristics = { isolation: 'read-committed' };
  }

  /** Commit what came before it first. */
  begin(characteristics: Characteristics = {}): void {
    const { isolation = this.isolation, readOnly = this.readOnly } = characteristics;
    this.characteristics = { isolation, readOnly };
    this.isExplicit = true;
  }

  /** What AND CHAIN carries over. */
  currentCharacteristics(): Characteristics {
    return { isolation: this.isolation, readOnly: this.readOnly };
  }

  setNext({ isolation, readOnly }: Characteristics): void {
    if (this.inProgress) throw transactionInProgress();
    this.characteristics = {
      isolation: isolation ?? this.characteristics.isolation,
      readOnly: readOnly ?? this.characteristics.readOnly,
    };
  }

  /** The commit that some statements imply. It leaves what SET TRANSACTION said of the next one. */
  commitIfInProgress(): Promise<void> | undefined {
    return this.inProgress ? this.commit() : undefined;
  }

  commit(): Promise<void> | undefined {
    const transaction = this.detach();
    try {
      return transaction?.active ? transaction.commit() : undefined;
    } catch (error) {
      transaction?.rollback();
      throw error;
    }
  }

  rollback(): void {
    this.detach()?.rollback();
  }

  savepoint(name: string): void {
    if (!this.spansStatements) return;
    const transaction = this.begun(this.isolation);
    const { savepoints, savepointNames } = this;
    const key = name.toLowerCase();
    if (savepointNames.has(key)) transaction.releaseSavepoint(savepoints.splice(this.positionOf(name), 1)[0].point);
    if (savepoints.length >= MAX_SAVEPOINTS) throw tooManyHeld('savepoints', MAX_SAVEPOINTS);
    savepoints.push({ name: key, point: transaction.savepoint() });
    savepointNames.add(key);
  }

  rollbackTo(name: string): void {
    const position = this.positionOf(name);
    this.releaseFrom(position + 1);
    this.current?.rollbackTo(this.savepoints[position].point);
  }

  release(name: string): void {
    this.releaseFrom(this.positionOf(name));
  }

  /** A wait, if the transaction has seen commits that are not durable yet. */
  settled(): Promise<void> | undefined {
    return this.current?.settled();
  }

  interrupt(reason: Error): void {
    this.current?.interrupt(reason);
  }

  private begun(isolation: Isolation): Transaction {
    return (this.current ??= this.engine.begin({ isolation, lockTimeoutMs: this.session.settings.rowLockTimeoutMs }));
  }

  private rollbackToStatementStart(): void {
    try {
      if (this.statementStart !== undefined) this.current?.rollbackTo(this.statementStart);
      this.leaveStatement();
    } catch (error) {
      // Half a statement must never be committed.
      this.rollback();
      throw error;
    }
  }

  private leaveStatement(): void {
    if (this.statementStart !== undefined) this.current?.releaseSavepoint(this.statementStart);
    this.statementStart = undefined;
    this.current?.endStatement();
  }

  private detach(): Transaction | undefined {
    const { current } = this;
    this.current = this.statementStart = undefined;
    this.isExplicit = this.standsAlone = false;
    this.characteristics = SESSION_DEFAULTS;
    if (this.savepoints.length > 0) {
      this.savepoints = [];
      this.savepointNames.clear();
    }
    return current;
  }

  private positionOf(name: string): number {
    const key = name.toLowerCase();
    const position = this.savepoints.findLastIndex((savepoint) => savepoint.name === key);
    if (position < 0) throw noSuchRoutine('SAVEPOINT', name);
    return position;
  }

  private releaseFrom(position: number): void {
    for (const { name, point } of this.savepoints.splice(position).reverse()) {
      this.savepointNames.delete(name);
      this.current?.releaseSavepoint(point);
    }
  }
}
