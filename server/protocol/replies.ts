/** What the server answers a command with: OK, an error, or result sets. */
import { toSqlError, type Prepared, type Session } from '../session/index.js';
import type { OutParameter, ResultColumn, ResultSink, Summary } from '../sql/context.js';
import { tooManyConnections } from '../sql/errors/connection.js';
import { type SqlError, sqlError } from '../sql/errors/define.js';
import { charsetOf } from '../sql/values/index.js';
import type { Row } from '../sql/values/value.js';
import type { Channel } from './channel.js';
import { ClientFiles } from './client-files.js';
import { Capability, Reply, Status } from './constants.js';
import type { PacketWriter } from './packet-writer.js';
import { ResultLayout } from './result-layout.js';
import { StateTracker, writeChanges } from './state-tracker.js';

/** A longer reply goes out in pieces, each of which still fits a pooled buffer. */
const FLUSH_BYTES = 48 * 1024;
const MAX_MESSAGE_LENGTH = 512;
const MAX_WARNING_COUNT = 65_535;
const UTF8 = charsetOf('utf8mb4');
const NOTHING_CHANGED: Summary = { affectedRows: 0 };

const cannotReturnRows = sqlError(1312, '0A000', () => "PROCEDURE can't return a result set in the given context");

/** The error that ends a connection. A full server's comes in place of the greeting, and so has no SQLSTATE. */
export function writeError(writer: PacketWriter, error: SqlError): void {
  if (error.code !== tooManyConnections.code) return writeErrorWithState(writer, error);
  writer.begin().uint8(Reply.error).uint16(error.code).byteString(error.message).end();
}

function writeErrorWithState(writer: PacketWriter, { code, sqlState, message }: SqlError, charset = UTF8): void {
  const text = charset.encode(charset.restrict(message.slice(0, MAX_MESSAGE_LENGTH)));
  writer.begin().uint8(Reply.error).uint16(code).byteString(`#${sqlState}`).bytes(text).end();
}

export class Replies implements ResultSink {
  readonly files: ClientFiles;
  readonly requestFile: ResultSink['requestFile'];
  private readonly writer: PacketWriter;
  /** Such a client wants nothing after column definitions, and an OK in place of each other EOF. */
  private readonly hasNewEof: boolean;
  private readonly tracker: StateTracker | undefined;
  private readonly takesManyResults: boolean;
  private readonly takesOutParameters: boolean;
  private isBinary = false;
  /** The OK that follows a procedure's rows would be taken for the answer to the client's next command. */
  private refusesRows = false;
  /** Of the result set that has begun. Its last packet waits until we know what follows it. */
  private layout: ResultLayout | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly session: Session,
    capabilities: number,
  ) {
    this.files = new ClientFiles(channel, session.instance);
    if (capabilities & Capability.localFiles) this.requestFile = (path) => this.files.request(path);
    if (capabilities & Capability.sessionTrack) this.tracker = new StateTracker(session);
    this.writer = channel.writer;
    this.hasNewEof = (capabilities & Capability.deprecateEof) !== 0;
    this.takesManyResults = (capabilities & (Capability.multiResults | Capability.multiStatements)) !== 0;
    this.takesOutParameters = (capabilities & Capability.preparedMultiResults) !== 0;
  }

  /** Gets ready for a statement's result sets. */
  forRows(format: 'text' | 'binary', prepared: Prepared): ResultSink {
    this.refusesRows = !this.takesManyResults && prepared.statement.kind === 'call';
    this.isBinary = format === 'binary';
    this.layout = undefined;
    return this;
  }

  begin(columns: readonly ResultColumn[]): void {
    if (this.refusesRows) throw cannotReturnRows();
    if (this.layout) this.eof(Status.moreResults);
    this.writer.begin().length(columns.length).end();
    this.layout = this.describe(columns);
  }

  write(rows: readonly Row[]): Promise<void> | undefined {
    return this.writeFrom(rows, 0);
  }

  end(): void {}

  /** Ends a statement's answer. One with result sets and a summary, as CALL has, ends with an OK of its own. */
  finish(summary: Summary | undefined, hasMore: boolean): void {
    if (this.layout) this.eof(hasMore || summary ? Status.moreResults : 0);
    if (summary?.outParameters?.length && this.takesOutParameters) this.sendOutParameters(summary.outParameters);
    if (!this.layout || summary) this.ok(summary, hasMore ? Status.moreResults : 0);
    this.layout = undefined;
  }

  /** A result set whose rows the client will fetch. */
  openCursor(columns: readonly ResultColumn[]): void {
    this.writer.begin().length(columns.length).end();
    this.describe(columns, Status.cursorExists);
    if (this.hasNewEof) this.eof(Status.cursorExists);
  }

  /** Gets ready to `write` more rows of such a result set. */
  resumeCursor(columns: readonly ResultColumn[]): void {
    this.isBinary = true;
    this.layout = ResultLayout.of(columns, this.session.settings.resultsCollation);
  }

  describe(columns: readonly ResultColumn[], flags = 0): ResultLayout {
    const layout = ResultLayout.of(columns, this.session.settings.resultsCollation);
    for (const definition of layout.definitions) this.writer.begin().bytes(definition).end();
    if (!this.hasNewEof) this.eof(flags);
    return layout;
  }

  ok(summary = NOTHING_CHANGED, flags = 0): void {
    const { writer } = this;
    const changes = this.tracker?.takeChanges();
    writer
      .begin()
      .uint8(Reply.ok)
      .length(this.session.affectedRows(summary))
      .length(summary.insertId ?? 0);
    writer.uint16(this.status(changes ? flags | Status.stateChanged : flags)).uint16(this.warningCount());
    if (summary.info || changes) writer.sizedUtf8(summary.info ?? '');
    if (changes) writeChanges(writer, changes);
    writer.end();
  }

  eof(flags = 0): void {
    const writer = this.writer.begin().uint8(Reply.eof);
    if (this.hasNewEof) writer.zeros(2).uint16(this.status(flags)).uint16(this.warningCount());
    else writer.uint16(this.warningCount()).uint16(this.status(flags));
    writer.end();
  }

  error(thrown: unknown): void {
    const { instance, settings } = this.session;
    writeErrorWithState(this.writer, toSqlError(thrown, instance.logger), settings.resultsCollation?.charset);
  }

  /** Returns a wait if the client has to catch up. */
  flushIfLong(): Promise<void> | undefined {
    return this.writer.finishedBytes >= FLUSH_BYTES ? this.channel.flush() : undefined;
  }

  /** They go as one more result set, of one row, which a flag tells from those of the procedure's body. */
  private sendOutParameters(parameters: readonly OutParameter[]): void {
    const flags = Status.outParameters | Status.moreResults;
    this.writer.begin().length(parameters.length).end();
    const columns = parameters.map(({ name, type }) => ({ name, type, nullable: true }));
    const row = parameters.map(({ value }) => value);
    this.describe(columns, flags).writeBinaryRow(this.writer, row);
    this.eof(flags);
  }

  private writeFrom(rows: readonly Row[], first: number): Promise<void> | undefined {
    const { writer } = this;
    const layout = this.layout!;
    for (let index = first; index < rows.length; index++) {
      if (this.isBinary) layout.writeBinaryRow(writer, rows[index]);
      else layout.writeTextRow(writer, rows[index]);
      const full = this.flushIfLong();
      if (full) return this.writeAfter(full, rows, index + 1);
    }
    return undefined;
  }

  private async writeAfter(full: Promise<void>, rows: readonly Row[], first: number): Promise<void> {
    await (this.session.activity?.interruptible(full) ?? full);
    return this.writeFrom(rows, first);
  }

  private status(flags: number): number {
    const { settings, transactions } = this.session;
    let status = flags;
    if (settings.autocommit) status |= Status.autocommit;
    if (settings.mode.noBackslashEscapes) status |= Status.noBackslashEscapes;
    if (transactions.inProgress && transactions.spansStatements) {
      status |= Status.inTransaction | (transactions.readOnly ? Status.inReadOnlyTransaction : 0);
    }
    return status;
  }

  private warningCount(): number {
    return Math.min(this.session.diagnostics.count, MAX_WARNING_COUNT);
  }
}
