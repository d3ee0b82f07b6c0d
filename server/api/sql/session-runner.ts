/** Runs the API's SQL in a `Session`, which checks privileges as it does for any client. */
import { setImmediate } from 'node:timers/promises';
import type { Transaction } from '../../../engine/index.js';
import {
  type Client,
  decimalParameter,
  doubleParameter,
  type Instance,
  integerParameter,
  NULL_PARAMETER,
  RecentMap,
  Session,
  textParameter,
} from '../../session/index.js';
import type { ResultSink, Summary } from '../../sql/context.js';
import { tooManyPlaceholders } from '../../sql/errors/connection.js';
import { wrongArguments } from '../../sql/errors/query.js';
import { executionTimeExceeded, queryInterrupted } from '../../sql/errors/session.js';
import { syntaxErrorAt } from '../../sql/errors/syntax.js';
import { run } from '../../sql/task.js';
import { normalizeInteger, rowBytes } from '../../sql/values/index.js';
import type { TypedValue } from '../../sql/values/operand.js';
import type { Json } from '../json.js';
import { type RowEncoder, rowEncoder } from './cells.js';
import {
  type Outcome,
  type Parameter,
  type Result,
  type ResultField,
  type Runner,
  type Sql,
  SQL_MODE,
} from './runner.js';

/** Of an answer that is gathered in memory. */
const MAX_RESULT_BYTES = 64 * 2 ** 20;
const MAX_PARAMETERS = 65_535;
const MAX_DECIMAL_DIGITS = 65;
/** How long a run of short statements may keep the thread. */
const TIME_SLICE_MS = 5;

const FIXED_VARIABLES = { sql_mode: SQL_MODE, character_set_client: 'utf8mb4', autocommit: true };

export interface RowStream {
  begin(fields: readonly ResultField[]): void;
  /** Returns a wait if the reader has to catch up. */
  write(rows: Json[][]): Promise<void> | undefined;
}

const remembered = new WeakMap<Instance, { readonly version: string; readonly values: RecentMap<unknown> }>();

export class SessionRunner implements Runner {
  readonly session: Session;
  /** For each statement; 0 for no limit. */
  timeoutMs = 0;
  /** A session runs one statement at a time. */
  private last: Promise<unknown> | undefined = undefined;
  private sliceEndMs: number | undefined = undefined;
  /** Whether the statement in progress has been ended for having given enough rows. */
  private hasEnough = false;

  /** Callers of the same `identity` have the same privileges. */
  constructor(
    instance: Instance,
    { user, host, account, limit }: Pick<Client, 'user' | 'host' | 'account' | 'limit'>,
    private readonly identity: string,
  ) {
    const id = instance.nextSessionId();
    const disconnect = () => this.close();
    const client = { id, user, host, account, limit, variables: FIXED_VARIABLES, countsFoundRows: true, disconnect };
    this.session = new Session(instance, client);
    this.session.identity.activeRoles = instance.accounts.get(account)?.roles ?? [];
  }

  /** Every transaction from now on refuses to write, inside stored programs too. */
  forbidWrites(): void {
    this.session.variables.set('transaction_read_only', true);
  }

  /** The transaction that `inTransaction` has begun, for a record that has to commit along with its rows. */
  get engineTransaction(): Transaction {
    const { transactions } = this.session;
    const transaction = transactions.forStatement(false);
    void transactions.finishStatement();
    return transaction;
  }

  async run(statement: Sql, maxRows = Infinity): Promise<Result> {
    const rows: Json[][] = [];
    let encoder: RowEncoder | undefined;
    let bytes = 0;
    let isTruncated = false;
    const { affectedRows, insertId } = await this.execute(statement, (onlyReads) => ({
      begin: (columns) => (encoder ? (maxRows = rows.length) : (encoder = rowEncoder(columns))),
      write: (batch) => {
        for (const row of batch) {
          isTruncated ||= rows.length >= maxRows || (rows.length > 0 && bytes > MAX_RESULT_BYTES);
          if (isTruncated) break;
          bytes += rowBytes(row);
          rows.push(encoder!.encode(row));
        }
        if (isTruncated && onlyReads) this.stopReading();
        return undefined;
      },
      end() {},
    }));
    return { affectedRows, insertId, fields: encoder?.fields ?? [], rows, isTruncated };
  }

  stream(statement: Sql, output: RowStream, maxRows = Infinity): Promise<Outcome> {
    let encoder: RowEncoder;
    return this.execute(statement, (onlyReads) => ({
      begin: (columns) => output.begin((encoder = rowEncoder(columns)).fields),
      write: (batch) => {
        const rows = batch.slice(0, maxRows).map((row) => encoder.encode(row));
        const full = rows.length > 0 ? output.write(rows) : undefined;
        const wait = full && (this.session.activity?.interruptible(full) ?? full);
        maxRows -= rows.length;
        if (maxRows === 0 && onlyReads && !wait) this.stopReading();
        return wait;
      },
      end() {},
    }));
  }

  /** Checks a statement, and the right to run it, without running it. */
  async describe(text: string): Promise<{ fields: readonly ResultField[]; parameterCount: number }> {
    const { prepared, columns } = await run(this.session.prepare(text));
    return { fields: rowEncoder(columns).fields, parameterCount: prepared.parameterCount };
  }

  use(database: string): Promise<void> | void {
    return run(this.session.use(database));
  }

  async remember<T>(key: string, load: () => Promise<T>): Promise<T> {
    const { instance } = this.session;
    const version = `${instance.catalog.version} ${instance.accounts.version}`;
    let known = remembered.get(instance);
    if (known?.version !== version) remembered.set(instance, (known = { version, values: new RecentMap() }));
    const own = `${this.identity}\0${key}`;
    return (known.values.get(own) ?? known.values.set(own, await load())) as T;
  }

  close(): void {
    this.session.close();
  }

  /** Ending a SELECT undoes it, so one whose functions have written runs to its end. */
  private stopReading(): void {
    if (this.session.transactions.forStatement(true).writtenBytes > 0) return;
    this.hasEnough = true;
    throw queryInterrupted();
  }

  private execute(statement: Sql, sinkFor: (onlyReads: boolean) => ResultSink): Promise<Outcome> {
    if (!this.last) return (this.last = this.executeNow(statement, sinkFor));
    const start = async () => {
      if (performance.now() > (this.sliceEndMs ??= performance.now() + TIME_SLICE_MS)) {
        this.sliceEndMs = undefined;
        await setImmediate();
      }
      return this.executeNow(statement, sinkFor);
    };
    return (this.last = this.last.then(start, start));
  }

  private async executeNow({ text, parameters }: Sql, sinkFor: (onlyReads: boolean) => ResultSink): Promise<Outcome> {
    const { session, timeoutMs } = this;
    if (parameters.length > MAX_PARAMETERS) throw tooManyPlaceholders();
    const prepared = session.instance.statements.prepare(text, session.dialect());
    if (prepared.next !== undefined) throw syntaxErrorAt(text, prepared.next);
    if (prepared.parameterCount !== parameters.length) {
      throw wrongArguments(`a statement with ${prepared.parameterCount} placeholders: ${parameters.length} were given`);
    }
    const call = { prepared, parameters: parameters.map((value) => typed(value, session.settings.collation)) };
    let summary: Summary | undefined;
    let timer: NodeJS.Timeout | undefined;
    this.hasEnough = false;
    try {
      const running = run(session.execute(call, sinkFor(prepared.statement.kind === 'select')));
      if (running instanceof Promise && timeoutMs > 0)
        timer = setTimeout(() => session.interrupt(executionTimeExceeded()), timeoutMs);
      summary = running instanceof Promise ? await running : running;
    } catch (error) {
      if (!this.hasEnough || (error as { code?: number }).code !== queryInterrupted.code) throw error;
    } finally {
      clearTimeout(timer);
    }
    const { insertId } = summary ?? {};
    return {
      affectedRows: summary ? session.affectedRows(summary) : 0,
      insertId: typeof insertId === 'bigint' ? String(insertId) : insertId || undefined,
    };
  }
}

function typed(value: Parameter, collation: string): TypedValue {
  if (value === null) return NULL_PARAMETER;
  if (typeof value === 'string') return textParameter(value.replace(/\p{Surrogate}/gu, '\ufffd'), collation);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? integerParameter(value + 0) : doubleParameter(value);
  if (Buffer.isBuffer(value)) return textParameter(value.toString('latin1'), 'binary');
  const { digits } = value;
  if (/^-?\d{1,18}$/.test(digits)) return integerParameter(normalizeInteger(BigInt(digits)));
  return /e/i.test(digits) || digits.replace(/\D/g, '').length > MAX_DECIMAL_DIGITS
    ? doubleParameter(Number(digits))
    : decimalParameter(digits);
}
