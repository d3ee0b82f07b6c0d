/** ORDER BY, and the windows of OVER and WINDOW. */
import type { FrameBound, Over, WindowFrame, WindowSpecification } from '../ast/expression.js';
import type { OrderItem } from '../ast/query.js';
import type { Parser } from '../parser.js';
import { intervalUnit } from './interval.js';

export function optionalOrderBy(parser: Parser): OrderItem[] | undefined {
  if (!parser.accept('ORDER')) return undefined;
  parser.expect('BY');
  return parser.list(() => ({ expression: parser.expression(), descending: isDescending(parser) }));
}

export function isDescending(parser: Parser): boolean {
  return !parser.accept('ASC') && parser.accept('DESC');
}

export function over(parser: Parser): Over {
  parser.expect('OVER');
  return parser.at('(') ? windowSpecification(parser) : parser.name();
}

export function windowSpecification(parser: Parser): WindowSpecification {
  return parser.parenthesised(() => ({
    base: parser.atName() ? parser.name() : undefined,
    partitionBy: parser.acceptAll('PARTITION', 'BY') ? parser.expressions() : [],
    orderBy: optionalOrderBy(parser) ?? [],
    frame: optionalFrame(parser),
  }));
}

function optionalFrame(parser: Parser): WindowFrame | undefined {
  if (parser.at('GROUPS')) parser.refuse('GROUPS');
  const units = parser.acceptPhrase('rows', 'range');
  if (!units) return undefined;
  const hasEnd = parser.accept('BETWEEN');
  const start = frameBound(parser);
  if (hasEnd) parser.expect('AND');
  const end: FrameBound = hasEnd ? frameBound(parser) : { kind: 'current row' };
  if (parser.at('EXCLUDE')) parser.refuse('EXCLUDE');
  return { units, start, end };
}

function frameBound(parser: Parser): FrameBound {
  const fixed = parser.acceptPhrase('unbounded preceding', 'unbounded following', 'current row');
  if (fixed) return { kind: fixed };
  const isInterval = parser.accept('INTERVAL');
  const offset = parser.expression();
  const unit = isInterval ? intervalUnit(parser) : undefined;
  return { kind: parser.phrase('preceding', 'following'), offset, unit };
}
