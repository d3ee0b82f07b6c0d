/** The commands of a client that has logged in, for as long as one session lasts. */
import { setImmediate } from 'node:timers/promises';
import type { Session } from '../session/index.js';
import { unknownCommand } from '../sql/errors/connection.js';
import { syntaxErrorAt } from '../sql/errors/syntax.js';
import { likeMatcher } from '../sql/functions/operators/like.js';
import { quoteName } from '../sql/syntax/index.js';
import type { Task } from '../sql/task.js';
import { decodeStatement } from '../sql/values/index.js';
import type { Channel } from './channel.js';
import { Capability, Command } from './constants.js';
import type { Payload } from './payload.js';
import { Replies } from './replies.js';
import { ResultLayout } from './result-layout.js';
import { BinaryStatements } from './statements.js';

/** Of one text, before other connections get a turn. */
const STATEMENTS_PER_TURN = 32;
const MULTI_STATEMENTS_ON = 0;
const MULTI_STATEMENTS_OFF = 1;

export class Commands {
  readonly replies: Replies;
  private readonly statements: BinaryStatements;

  constructor(
    private readonly channel: Channel,
    readonly session: Session,
    public capabilities: number,
  ) {
    this.replies = new Replies(channel, session, capabilities);
    this.statements = new BinaryStatements(session, channel.writer, this.replies);
  }

  /** Writes the reply, or returns the task that will. */
  run(command: number, payload: Payload): Task<void> | void {
    switch (command) {
      case Command.execute:
        return this.statements.execute(payload);
      case Command.query:
        return this.query(this.rest(payload));
      case Command.prepare:
        return this.statements.prepare(this.rest(payload));
      case Command.sendLongData:
        return this.statements.addLongData(payload);
      case Command.resetStatement:
        return this.statements.reset(payload.uint32());
      case Command.closeStatement:
        return this.statements.close(payload.uint32());
      case Command.fetch:
        return this.statements.fetch(payload.uint32(), payload.uint32());
      case Command.ping:
        return this.replies.ok();
      case Command.initDatabase:
        return this.query(`USE ${quoteName(this.rest(payload))}`);
      case Command.kill:
        return this.query(`KILL ${payload.uint32()}`);
      case Command.refresh:
        return this.query('FLUSH TABLES');
      case Command.fieldList:
        return this.listFields(this.decode(payload.terminated()), this.decode(payload.terminated()));
      case Command.statistics:
        return this.sendStatistics();
      case Command.setOption:
        return this.setOption(payload.uint16());
      default:
        throw unknownCommand();
    }
  }

  private *query(sql: string): Task<void> {
    const { session, replies } = this;
    for (let offset = 0, count = 1; ; count++) {
      const call = session.parse(sql, offset);
      const { next } = call.prepared;
      if (next !== undefined && !(this.capabilities & Capability.multiStatements)) throw syntaxErrorAt(sql, next);
      let summary;
      try {
        summary = yield* session.execute(call, replies.forRows('text', call.prepared));
      } finally {
        if (replies.files.isSending) yield* replies.files.finish();
      }
      replies.finish(summary, next !== undefined);
      if (next === undefined) return;
      offset = next;
      const full = replies.flushIfLong();
      if (full) yield full;
      else if (count % STATEMENTS_PER_TURN === 0) yield setImmediate();
    }
  }

  private *listFields(table: string, pattern: string): Task<void> {
    const { columns } = yield* this.session.prepare(`SELECT * FROM ${quoteName(table)}`);
    const isWanted = likeMatcher(pattern || '%', '\\', (text) => text.toLowerCase());
    const wanted = columns.filter(({ name }) => isWanted(name));
    for (const definition of ResultLayout.of(wanted, this.session.settings.resultsCollation).definitions) {
      // Each is followed by its default, which is for SHOW COLUMNS to tell.
      this.channel.writer.begin().bytes(definition).sizedUtf8('').end();
    }
    this.replies.eof();
  }

  private sendStatistics(): void {
    const { uptimeSeconds, openConnections, statements } = this.session.instance.counters;
    const rate = (statements / Math.max(uptimeSeconds, 1)).toFixed(3);
    const text = `Uptime: ${uptimeSeconds}  Threads: ${openConnections}  Questions: ${statements}  Queries per second avg: ${rate}`;
    this.channel.writer.begin().byteString(text).end();
  }

  private setOption(option: number): void {
    if (option === MULTI_STATEMENTS_ON) this.capabilities |= Capability.multiStatements;
    else if (option === MULTI_STATEMENTS_OFF) this.capabilities &= ~Capability.multiStatements;
    else throw unknownCommand();
    this.replies.eof();
  }

  private rest(payload: Payload): string {
    return this.decode(payload.rest());
  }

  private decode(bytes: Buffer): string {
    return decodeStatement(bytes, this.session.settings.clientCharset.name);
  }
}
