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
  let bound = '';
  let copied = 0;
  const placeholder = /:(\w+)|\{\{\s*(\w+)\s*\}\}/y;
  for (
    const lexer = new Lexer(text, DEFAULT_SYNTAX, 0);
    lexer.type !== 'end' && lexer.end > lexer.start;
    lexer.advance()
  ) {
    placeholder.lastIndex = lexer.start;
    const match = lexer.start >= copied && placeholder.exec(text);
    if (!match) continue;
    const name = match[1] ?? match[2];
    if (!Object.hasOwn(given, name)) throw invalid(`The parameter '${name}' is not given`);
    parameters.push(parameterOf(given[name]));
    bound += `${text.slice(copied, lexer.start)}?`;
    copied = placeholder.lastIndex;
  }
  return new Sql(bound + text.slice(copied), parameters);
}

function parameterOf(value: Json): Parameter {
  if (typeof value === 'boolean') return Number(value);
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
