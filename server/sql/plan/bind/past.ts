/** What stands in a FROM to read history: a table FOR SYSTEM_TIME AS OF some point, and CHANGES(). */
import type { Frame, Past } from '../../context.js';
import { wrongArguments } from '../../errors/query.js';
import { incorrectValue } from '../../errors/values.js';
import type { AsOf, Expression, TableFunction } from '../../syntax/index.js';
import { retry } from '../../task.js';
import { dateTimeReader, formatter, isCompleteDate } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { Source } from '../block.js';
import type { Bound } from '../bound.js';
import { fromSource } from './derived.js';
import type { From } from './from.js';
import { NO_NAMES, type Scope } from './scope.js';

const CLAUSE = 'FOR SYSTEM_TIME AS OF';

/** The schema depends on the point, so that is worked out while planning. Nothing, if the statement is only described. */
export function bindPast(asOf: AsOf, scope: Scope): Past | undefined {
  const { unit, value } = asOf;
  const point = bindAlone(value, scope, CLAUSE);
  if (point.waits) throw wrongArguments(`${CLAUSE}, which takes no subquery or stored function`);
  // Its text would not tell one parameter from another.
  return scope.context.past(JSON.stringify(asOf), (frame) =>
    unit === 'transaction' ? { sequence: sequenceOf(point, frame) } : { timeMs: timeOf(point, frame) },
  );
}

export function bindTableFunction({ name, args, alias = name }: TableFunction, scope: Scope): From {
  const called = scope.context.tableFunction(name, args.length);
  const values = args.map((arg) => bindAlone(arg, scope, 'a table function argument'));
  const origin = { database: '', table: name, tableAlias: alias };
  const columns = called.columns.map((column) => ({ ...column, origin: { ...origin, column: column.name } }));
  return fromSource(
    new Source(scope.block, alias, columns, {
      kind: 'computed',
      reads: [],
      varies: false,
      *rows(frame, _row, _batchRows, wanted) {
        const sequences = [];
        for (const value of values) sequences.push(yield* retry(() => sequenceOf(value, frame)));
        yield* called.rows(frame, sequences, wanted);
      },
    }),
  );
}

/** It sees no table around it. */
function bindAlone(expression: Expression, { binder, context, block }: Scope, clause: string): Bound {
  return binder.expression(expression, { ...NO_NAMES, binder, context, block, clause });
}

function sequenceOf(operand: Operand, frame: Frame): number {
  const value = operand.evaluate([null], frame);
  const text = value === null ? 'NULL' : formatter(operand.type)(value);
  if (!/^\d{1,15}$/.test(text)) throw incorrectValue('sequence', text);
  return Number(text);
}

function timeOf({ type, evaluate }: Operand, frame: Frame): number {
  const value = evaluate([null], frame);
  const local = value === null ? undefined : dateTimeReader(type)(value, frame);
  const isTime = local && !local.truncated && isCompleteDate(local.value.date);
  if (!isTime) throw incorrectValue('datetime', value === null ? 'NULL' : formatter(type)(value));
  const utc = frame.timeZone.toUtc(local.value);
  return utc.unixSeconds * 1000 + Math.floor(utc.microsecond / 1000);
}
