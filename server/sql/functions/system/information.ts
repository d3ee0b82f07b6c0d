/** What a statement can ask about its session, its server and its own expressions. */
import type { SessionState } from '../../context.js';
import {
  coercibilityOf,
  collationOf,
  constantOperand,
  type Integer,
  isText,
  mergeCollations,
} from '../../values/index.js';
import { BIGINT, type SqlType, UNSIGNED_BIGINT } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { type Chapter, define, perCall, perStatement } from '../define.js';
import { bits } from '../parameters.js';
import { systemText } from '../results.js';

const NAME = systemText(64);
const ACCOUNT = systemText(288);

const database = ofSession(NAME, (session) => session.database ?? null, true);
const user = ofSession(ACCOUNT, (session) => session.user);

export const INFORMATION: Chapter = {
  database,
  schema: database,
  user,
  session_user: user,
  system_user: user,
  current_user: ofSession(ACCOUNT, (session) => session.currentUser),
  current_role: ofSession(ACCOUNT, () => 'NONE'),
  version: ofSession(NAME, (session) => session.variable('version')),
  connection_id: ofSession(UNSIGNED_BIGINT, (session) => session.connectionId),
  found_rows: ofSession(BIGINT, (session) => session.foundRows),
  row_count: ofSession(BIGINT, (session) => session.rowCount),

  charset: ofType(NAME, (type) => collationOf(collationNameOf(type)).charset.name),
  collation: ofType(NAME, collationNameOf),
  coercibility: ofType(BIGINT, coercibilityOf),

  last_insert_id: perCall(
    define(0, 1, ({ args }) => {
      if (args.length === 0)
        return { type: UNSIGNED_BIGINT, nullable: false, evaluate: (_row, { session }) => session.lastInsertId };
      const { evaluate, nullable } = bits.read(args[0]);
      return {
        type: UNSIGNED_BIGINT,
        nullable,
        evaluate(row, frame) {
          const id = evaluate(row, frame) as Integer | null;
          frame.session.lastInsertId = id ?? 0;
          return id;
        },
      };
    }),
  ),
};

function ofSession(type: SqlType, read: (session: SessionState) => Value, nullable = false) {
  return perStatement(define(0, 0, () => ({ type, nullable, evaluate: (_row, frame) => read(frame.session) })));
}

function ofType(result: SqlType, describe: (type: SqlType) => Value) {
  return define(1, 1, ({ args: [{ type }] }) => constantOperand(result, describe(type)));
}

function collationNameOf(type: SqlType): string {
  return isText(type) || type.kind === 'json' ? mergeCollations([type], 'collation').collation : 'binary';
}
