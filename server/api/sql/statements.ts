/** SQL that a user has written, with its parameters. */
import { DEFAULT_SYNTAX, Lexer, parseStatement, type Statement } from '../../sql/syntax/index.js';
import { syntaxErrorAt } from '../../sql/errors/syntax.js';
import { forbidden, invalid } from '../errors.js';
import { Exact, isObject, type Json, printJson } from '../json.js';
import { objectsOf, type Parameter, type Runner, Sql, sql } from './runner.js';

const READS: readonly Statement['kind'][] = ['select', 'show', 'explain'];
const ROWS: readonly Statement['kind'][] = [...READS, 'insert', 'update', 'delete'];
/** A procedure can end a read-only transaction, and begin another. */
const KINDS = { reads: READS, rows: ROWS, calls: [...ROWS, 'call'] };

/** A list goes to the placeholders `?`, and an object to `:name` and `{{name}}`. Neither counts within quotes or comments. */
export function bindParameters(text: string, given: Json | undefined): Sql {
  if (!isObject(given)) {
    if (given !== undefined && given !== null && !Array.isArray(given))
      throw invalid('parameters is a list or an object');
    return new Sql(text, ((given ?? []) as Json[]).map(parameterOf));
  }
  const parameters: Parameter[] = [];
  const bound = replaceMarks(text, /:(\w+)|\{\{\s*(\w+)\s*\}\}/y, ([, afterColon, name = afterColon]) => {
    if (!Object.hasOwn(given, name)) throw invalid(`The parameter '${name}' is not given`);
    parameters.push(parameterOf(given[name]));
    return '?';
  });
  return new Sql(bound, parameters);
}

/** Puts a table's name in the place of `${table}`. */
export function withTable(text: string, table: Sql): string {
  return replaceMarks(text, /\$\{table\}/y, () => table.text);
}

/** Only those that start where a token does. */
function replaceMarks(text: string, mark: RegExp, replace: (match: RegExpExecArray) => string): string {
  let replaced = '';
  let copied = 0;
  const lexer = new Lexer(text, DEFAULT_SYNTAX, 0);
  for (; lexer.type !== 'end' && lexer.end > lexer.start; lexer.advance()) {
    mark.lastIndex = lexer.start;
    const match = lexer.start >= copied && mark.exec(text);
    if (!match) continue;
    replaced += text.slice(copied, lexer.start) + replace(match);
    copied = mark.lastIndex;
  }
  return replaced + text.slice(copied);
}

function parameterOf(value: Json): Parameter {
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Exact && !Number.isFinite(Number(value.digits)))
    throw invalid('A parameter is too large a number');
  // As a literal would be, a fraction is exact.
  if (typeof value === 'number' && !Number.isInteger(value)) return new Exact(String(value));
  return value === null || typeof value !== 'object' || value instanceof Exact ? value : printJson(value);
}

export function parseOne(text: string): Statement {
  const { statement, next } = parseStatement(text, DEFAULT_SYNTAX);
  if (next !== undefined) throw syntaxErrorAt(text, next);
  return statement;
}

/** A read-only transaction stops writes. This stops what is no write and no read, such as KILL and SET GLOBAL. */
export function checkKind({ text }: Sql, allowed: keyof typeof KINDS): void {
  if (!KINDS[allowed].includes(parseOne(text).kind))
    throw forbidden(`Only ${KINDS[allowed].join(', ').toUpperCase()} may be run this way`);
}

export async function explainStatement(runner: Runner, statement: Sql): Promise<object> {
  // Whatever else the text began with would be read as an option of EXPLAIN.
  checkKind(statement, 'rows');
  const tree = await runner.run(sql`EXPLAIN FORMAT=TREE ${statement}`);
  return { query_plan: tree.rows[0][0], steps: objectsOf(await runner.run(sql`EXPLAIN ${statement}`)) };
}
