/** The commands of prepared statements. */
import { setImmediate } from 'node:timers/promises';
import { NULL_PARAMETER, unboundParameter, type Call, type Prepared, type Session } from '../session/index.js';
import type { ResultColumn } from '../sql/context.js';
import { malformedPacket, noOpenCursor, packetTooLarge } from '../sql/errors/connection.js';
import type { SqlError } from '../sql/errors/define.js';
import { tooManyHeld } from '../sql/errors/limits.js';
import { wrongArguments } from '../sql/errors/query.js';
import type { Task } from '../sql/task.js';
import type { TypedValue } from '../sql/values/operand.js';
import { Reply, Status } from './constants.js';
import { Cursor } from './cursor.js';
import type { PacketWriter } from './packet-writer.js';
import { readParameter, stringParameter } from './parameters.js';
import type { Payload } from './payload.js';
import type { Replies } from './replies.js';

const READ_ONLY_CURSOR = 1;
/** Always 1. */
const ITERATION_COUNT_BYTES = 4;
/** What a piece of long data costs besides its bytes. */
const PIECE_OVERHEAD_BYTES = 128;
/** Each may hold a file open. */
const MAX_OPEN_CURSORS = 256;
const EXECUTE = 'mysqld_stmt_execute';

/** What the protocol keeps for a statement from one command to the next. */
interface Binding {
  /** A client names them once, and again only when they change. */
  readonly types: number[];
  longData?: { readonly pieces: Map<number, Buffer[]>; bytes: number; failure?: SqlError };
  cursor?: Cursor;
}

export class BinaryStatements {
  private readonly bindings = new Map<number, Binding>();
  private lastId = 0;
  private longDataBytes = 0;
  private openCursors = 0;

  constructor(
    private readonly session: Session,
    private readonly writer: PacketWriter,
    private readonly replies: Replies,
  ) {
    session.defer(() => this.bindings.forEach((binding) => this.closeCursor(binding)));
  }

  *prepare(sql: string): Task<void> {
    const { prepared, columns } = yield* this.session.prepare(sql);
    const id = (this.lastId = (this.lastId + 1) >>> 0);
    this.session.statements.add(id, prepared);
    this.bindings.set(id, { types: [] });
    const { parameterCount, dialect } = prepared;
    this.writer.begin().uint8(Reply.ok).uint32(id).uint16(columns.length).uint16(parameterCount).zeros(3).end();
    const placeholder: ResultColumn = { name: '?', type: unboundParameter(dialect.collation).type, nullable: true };
    if (parameterCount > 0) this.replies.describe(new Array<ResultColumn>(parameterCount).fill(placeholder));
    if (columns.length > 0) this.replies.describe(columns);
  }

  *execute(payload: Payload): Task<void> {
    const id = payload.uint32();
    const prepared = this.session.statements.get(id, EXECUTE);
    const binding = this.bindings.get(id)!;
    const wantsCursor = (payload.uint8() & READ_ONLY_CURSOR) !== 0;
    const call = { prepared, parameters: this.readParameters(payload, prepared, binding) };
    this.closeCursor(binding);
    const { statement } = prepared;
    // Any other statement answers as if no cursor had been asked for, which clients expect.
    if (wantsCursor && statement.kind === 'select' && !statement.into) return yield* this.openCursor(call, binding);
    const { replies } = this;
    let summary;
    try {
      summary = yield* this.session.execute(call, replies.forRows('binary', prepared));
    } finally {
      if (replies.files.isSending) yield* replies.files.finish();
    }
    replies.finish(summary, false);
  }

  *fetch(id: number, count: number): Task<void> {
    this.session.statements.get(id, 'mysqld_stmt_fetch');
    const binding = this.bindings.get(id)!;
    const { cursor } = binding;
    if (!cursor) throw noOpenCursor(id);
    this.replies.resumeCursor(cursor.columns);
    for (let wanted = count; wanted > 0;) {
      const rows = cursor.take(wanted);
      if (rows.length === 0) {
        this.closeCursor(binding);
        return this.replies.eof(Status.lastRowSent);
      }
      wanted -= rows.length;
      const full = this.replies.write(rows);
      if (full) yield full;
      else if (wanted > 0) yield setImmediate();
      this.session.throwIfClosed();
    }
    this.replies.eof(Status.cursorExists);
  }

  /** Has no reply, so a failure is kept for the execution. */
  addLongData(payload: Payload): void {
    const binding = this.bindings.get(payload.uint32());
    const index = payload.uint16();
    if (!binding) return;
    const longData = (binding.longData ??= { pieces: new Map<number, Buffer[]>(), bytes: 0 });
    const bytes = payload.remainingBytes + PIECE_OVERHEAD_BYTES;
    if (this.longDataBytes + bytes > this.session.instance.maxPacketBytes) longData.failure = packetTooLarge();
    if (longData.failure) return;
    longData.bytes += bytes;
    this.longDataBytes += bytes;
    if (!longData.pieces.has(index)) longData.pieces.set(index, []);
    longData.pieces.get(index)?.push(Buffer.from(payload.rest()));
  }

  reset(id: number): void {
    this.session.statements.get(id, 'mysqld_stmt_reset');
    this.clear(id);
    this.replies.ok();
  }

  close(id: number): void {
    this.clear(id);
    this.bindings.delete(id);
    this.session.statements.remove(id);
  }

  private clear(id: number): void {
    const binding = this.bindings.get(id);
    if (!binding) return;
    this.takeLongData(binding);
    this.closeCursor(binding);
  }

  private *openCursor(call: Call, binding: Binding): Task<void> {
    if (this.openCursors >= MAX_OPEN_CURSORS) throw tooManyHeld('open cursors', MAX_OPEN_CURSORS);
    const cursor = new Cursor(this.session.instance.spillDirectory);
    try {
      yield* this.session.execute(call, cursor);
      this.replies.openCursor(cursor.columns);
      this.session.throwIfClosed();
      binding.cursor = cursor;
      this.openCursors++;
    } finally {
      if (binding.cursor !== cursor) cursor.close();
    }
  }

  private readParameters(payload: Payload, { parameterCount }: Prepared, binding: Binding): TypedValue[] {
    const longData = this.takeLongData(binding);
    if (longData?.failure) throw longData.failure;
    if (longData && [...longData.pieces.keys()].some((index) => index >= parameterCount)) {
      throw wrongArguments('mysqld_stmt_send_long_data');
    }
    payload.take(ITERATION_COUNT_BYTES);
    if (parameterCount === 0) return [];
    const nullMap = payload.take((parameterCount + 7) >> 3);
    const { types } = binding;
    if (payload.uint8() !== 0) {
      if (payload.remainingBytes < 2 * parameterCount) throw malformedPacket();
      for (let index = 0; index < parameterCount; index++) types[index] = payload.uint16();
    }
    if (types.length === 0) throw wrongArguments(EXECUTE);

    const { settings } = this.session;
    return types.map((type, index) => {
      const pieces = longData?.pieces.get(index);
      if (pieces) {
        const whole = Buffer.concat(pieces);
        return stringParameter(whole, 0, whole.length, type, settings);
      }
      const isNull = payload.buffer[nullMap + (index >> 3)] & (1 << (index & 7));
      return isNull ? NULL_PARAMETER : readParameter(payload, type, settings);
    });
  }

  private takeLongData(binding: Binding): Binding['longData'] {
    const { longData } = binding;
    if (!longData) return undefined;
    binding.longData = undefined;
    this.longDataBytes -= longData.bytes;
    return longData;
  }

  private closeCursor(binding: Binding): void {
    if (!binding.cursor) return;
    binding.cursor.close();
    binding.cursor = undefined;
    this.openCursors--;
  }
}
