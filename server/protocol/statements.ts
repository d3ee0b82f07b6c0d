/** The commands of prepared statements. */
import { NULL_PARAMETER, unboundParameter, type Prepared, type Session } from '../session/index.js';
import type { ResultColumn } from '../sql/context.js';
import { malformedPacket, packetTooLarge } from '../sql/errors/connection.js';
import type { SqlError } from '../sql/errors/define.js';
import { wrongArguments } from '../sql/errors/query.js';
import type { Task } from '../sql/task.js';
import type { TypedValue } from '../sql/values/operand.js';
import { Reply } from './constants.js';
import type { PacketWriter } from './packet-writer.js';
import { readParameter, stringParameter } from './parameters.js';
import type { Payload } from './payload.js';
import type { Replies } from './replies.js';

/** The cursor flags and the iteration count. We may decline to open a cursor, and the client then reads all rows. */
const EXECUTE_OPTIONS_BYTES = 5;
/** What a piece of long data costs besides its bytes. */
const PIECE_OVERHEAD_BYTES = 128;
const EXECUTE = 'mysqld_stmt_execute';

/** What a client has sent for a statement ahead of its next execution. */
interface Binding {
  /** A client names them once, and again only when they change. */
  readonly types: number[];
  longData?: { readonly pieces: Map<number, Buffer[]>; bytes: number; failure?: SqlError };
}

export class BinaryStatements {
  private readonly bindings = new Map<number, Binding>();
  private lastId = 0;
  private longDataBytes = 0;

  constructor(
    private readonly session: Session,
    private readonly writer: PacketWriter,
    private readonly replies: Replies,
  ) {}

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
    const parameters = this.readParameters(payload, prepared, this.bindings.get(id)!);
    this.replies.finish(yield* this.session.execute({ prepared, parameters }, this.replies.forRows('binary')), false);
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
    longData.pieces.get(index)?.push(Buffer.from(payload.bytes(payload.remainingBytes)));
  }

  reset(id: number): void {
    this.session.statements.get(id, 'mysqld_stmt_reset');
    this.takeLongData(this.bindings.get(id));
    this.replies.ok();
  }

  close(id: number): void {
    this.takeLongData(this.bindings.get(id));
    this.bindings.delete(id);
    this.session.statements.remove(id);
  }

  private readParameters(payload: Payload, { parameterCount }: Prepared, binding: Binding): TypedValue[] {
    const longData = this.takeLongData(binding);
    if (longData?.failure) throw longData.failure;
    payload.take(EXECUTE_OPTIONS_BYTES);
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

  private takeLongData(binding: Binding | undefined): Binding['longData'] {
    const longData = binding?.longData;
    if (!longData) return undefined;
    binding.longData = undefined;
    this.longDataBytes -= longData.bytes;
    return longData;
  }
}
