/** SIGNAL, RESIGNAL and GET DIAGNOSTICS. */
import type { Executable, Frame, PlanContext } from '../../context.js';
import { SqlError } from '../../errors/define.js';
import * as errors from '../../errors/programs.js';
import { wrongVariableValue } from '../../errors/session.js';
import { bindExpression } from '../../plan/index.js';
import type { GetDiagnosticsStatement, SignalStatement } from '../../syntax/index.js';
import { retry } from '../../task.js';
import {
  asInteger,
  asString,
  characterCount,
  DEFAULT_COLLATION,
  firstCharacters,
  stringType,
} from '../../values/index.js';
import { BIGINT } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { RaisedCondition } from './host.js';
import { variableSetter } from './variables.js';

const MAX_MESSAGE_LENGTH = 128;
const MAX_ITEM_LENGTH = 64;
const MAX_ERROR_NUMBER = 65_535;
const NUMERIC_ITEMS = ['number', 'row_count', 'mysql_errno'];
const TEXT = stringType(512, DEFAULT_COLLATION);

/** The items that a condition was signalled with. */
const signalledItems = new WeakMap<SqlError, ReadonlyMap<string, Value>>();

export function planSignal({ kind, sqlState, items }: SignalStatement, context: PlanContext): Executable {
  const operands = items.map(({ name, value }) => {
    const operand = bindExpression(value, context);
    return { name, operand: name === 'mysql_errno' ? asInteger(operand) : asString(operand, DEFAULT_COLLATION) };
  });
  return {
    *run(frame) {
      const cause = kind === 'resignal' ? frame.session.programs.handling?.cause : undefined;
      const base = sqlState === undefined ? cause : conditionOf(sqlState, cause);
      if (!base || (kind === 'resignal' && !cause)) throw errors.resignalOutsideHandler();

      const given = new Map(cause && signalledItems.get(cause.error));
      given.set('mysql_errno', base.error.code).set('message_text', base.error.message);
      for (const { name, operand } of operands)
        given.set(name, checkItem(name, yield* retry(() => operand.evaluate([], frame)), frame));
      const error = new SqlError(
        given.get('mysql_errno') as number,
        base.error.sqlState,
        given.get('message_text') as string,
      );
      signalledItems.set(error, given);
      if (base.level === 'Error') throw error;
      frame.warn(error, base.level);
      return { affectedRows: 0 };
    },
  };
}

/** A RESIGNAL with a new state keeps the message of its cause. */
function conditionOf(sqlState: string, cause: RaisedCondition | undefined): RaisedCondition {
  const isWarning = sqlState.startsWith('01');
  const standard = isWarning
    ? errors.signalledWarning
    : sqlState.startsWith('02')
      ? errors.signalledNotFound
      : errors.signalledException;
  return {
    level: isWarning ? 'Warning' : 'Error',
    error: new SqlError(standard.code, sqlState, (cause?.error ?? standard()).message),
  };
}

function checkItem(name: string, value: Value, frame: Frame): Value {
  const item = name.toUpperCase();
  if (value === null) throw wrongVariableValue(item, 'NULL');
  if (typeof value !== 'string') {
    const code = value as number | bigint;
    if (code < 1 || code > MAX_ERROR_NUMBER) throw wrongVariableValue(item, String(code));
    return code;
  }
  const limit = name === 'message_text' ? MAX_MESSAGE_LENGTH : MAX_ITEM_LENGTH;
  if (characterCount(value) <= limit) return value;
  if (frame.mode.strict) throw errors.conditionItemTooLong(item);
  frame.warn(errors.conditionItemTooLong(item));
  return firstCharacters(value, limit);
}

export function planGetDiagnostics(
  { stacked, condition, items }: GetDiagnosticsStatement,
  context: PlanContext,
): Executable {
  const position = condition && asInteger(bindExpression(condition, context));
  const setters = items.map(({ target, name }) =>
    variableSetter(target, NUMERIC_ITEMS.includes(name) ? BIGINT : TEXT, context),
  );
  return {
    *run(frame) {
      const { programs, rowCount } = frame.session;
      const conditions = stacked ? programs.handling?.conditions : programs.conditions;
      if (!conditions) throw errors.stackedOutsideHandler();
      const error = position && conditions[Number(yield* retry(() => position.evaluate([], frame))) - 1]?.error;
      if (position && !error) frame.warn(errors.noSuchCondition());
      else
        items.forEach(({ name }, at) =>
          setters[at](error ? itemOf(error, name) : name === 'number' ? conditions.length : rowCount, frame),
        );
      return { affectedRows: 0 };
    },
  };
}

function itemOf(error: SqlError, name: string): Value {
  if (name === 'returned_sqlstate') return error.sqlState;
  if (name === 'mysql_errno') return error.code;
  if (name === 'message_text') return error.message;
  const signalled = signalledItems.get(error);
  if (signalled || !name.endsWith('_origin')) return signalled?.get(name) ?? '';
  const isStandard = /^[0-4A-H]/.test(error.sqlState) || (name === 'subclass_origin' && error.sqlState.endsWith('000'));
  return isStandard ? 'ISO 9075' : 'MySQL';
}
