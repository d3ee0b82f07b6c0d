import { emptyQuery } from '../errors/syntax.js';
import type { Expression } from './ast/expression.js';
import type { Query } from './ast/query.js';
import type { ParsedStatement, Statement } from './ast/statement.js';
import { expression, operatorsAfter } from './grammar/expression.js';
import { query } from './grammar/query.js';
import { statement } from './statements/statement.js';
import { DEFAULT_SYNTAX } from './lexer.js';
import { Parser, type Grammar } from './parser.js';

const GRAMMAR: Grammar = { expression, operatorsAfter, query, statement };

/**
 * Reads the one statement that starts at `offset`. What follows it is not judged, since running this statement may
 * change the mode in which the next is read.
 */
export function parseStatement(sql: string, mode = DEFAULT_SYNTAX, offset = 0): ParsedStatement {
  const parser = new Parser(GRAMMAR, sql, mode, offset);
  const isBlank = parser.atStatementEnd();
  if (isBlank && /^[\s;]*$/.test(sql)) throw emptyQuery();
  const parsed: Statement = isBlank ? { kind: 'empty' } : statement(parser);
  if (!parser.atStatementEnd()) parser.fail();
  const text = sql.slice(offset, parser.start).trim();
  while (parser.at(';')) parser.advance();
  const next = parser.atType('end') ? undefined : parser.previousEnd;
  return { statement: parsed, parameterCount: parser.parameterCount, text, next };
}

export function parseExpression(sql: string, mode = DEFAULT_SYNTAX): Expression {
  return whole(new Parser(GRAMMAR, sql, mode, 0), expression);
}

export function parseQuery(sql: string, mode = DEFAULT_SYNTAX): Query {
  return whole(new Parser(GRAMMAR, sql, mode, 0), query);
}

function whole<T>(parser: Parser, rule: (parser: Parser) => T): T {
  const result = rule(parser);
  return parser.atType('end') ? result : parser.fail();
}
