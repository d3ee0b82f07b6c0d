/** SIGNAL, RESIGNAL and GET DIAGNOSTICS, and the conditions that they and handlers name. */
import { badSqlState, duplicateSignalItem, signalNeedsSqlState, undefinedCondition } from '../../errors/syntax.js';
import type { Condition, GetDiagnosticsStatement, SignalStatement } from '../ast/program.js';
import { variableTarget } from '../grammar/query.js';
import type { Parser } from '../parser.js';

const CONDITION_ITEMS = `class_origin subclass_origin message_text mysql_errno constraint_catalog constraint_schema
  constraint_name catalog_name schema_name table_name column_name cursor_name`.split(/\s+/);

export function conditionValue(parser: Parser): Condition {
  if (!parser.accept('SQLSTATE')) return { kind: 'code', code: parser.integer() };
  parser.accept('VALUE');
  const state = parser.string();
  if (!/^(?!00)[0-9A-Z]{5}$/.test(state)) throw badSqlState(state);
  return { kind: 'sqlstate', state };
}

export function namedCondition(parser: Parser): Condition {
  const name = parser.name();
  const condition = parser.program?.condition(name);
  if (!condition) throw undefinedCondition(name);
  return condition;
}

export function signal(parser: Parser, kind: SignalStatement['kind']): SignalStatement {
  const hasCondition = kind === 'signal' || parser.at('SQLSTATE') || parser.atName();
  const sqlState = hasCondition ? signalledState(parser) : undefined;
  const named = new Set<string>();
  const item = () => {
    const name = parser.phrase(...CONDITION_ITEMS);
    if (named.has(name)) throw duplicateSignalItem(name.toUpperCase());
    named.add(name);
    parser.expect('=');
    return { name, value: parser.expression() };
  };
  return { kind, sqlState, items: parser.accept('SET') ? parser.list(item) : [] };
}

function signalledState(parser: Parser): string {
  const condition = parser.at('SQLSTATE') ? conditionValue(parser) : namedCondition(parser);
  if (condition.kind !== 'sqlstate') throw signalNeedsSqlState();
  return condition.state;
}

export function getDiagnostics(parser: Parser): GetDiagnosticsStatement {
  const stacked = parser.acceptPhrase('current', 'stacked') === 'stacked';
  parser.expect('DIAGNOSTICS');
  const condition = parser.accept('CONDITION') ? parser.expression() : undefined;
  const names = condition ? [...CONDITION_ITEMS, 'returned_sqlstate'] : ['number', 'row_count'];
  const items = parser.list(() => {
    const target = variableTarget(parser);
    parser.expect('=');
    return { target, name: parser.phrase(...names) };
  });
  return { kind: 'get-diagnostics', stacked, condition, items };
}
