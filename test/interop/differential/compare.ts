/** When two answers count as the same. */
import type { Answer, Cell } from './answer.js';
import type { StatementKind } from './statements.js';

const SHOWN_ROWS = 3;

/** What differs, or undefined. A prepared answer has numbers where text has digits, so `decoded` compares by value. */
export function disagreement(
  expected: Answer,
  actual: Answer,
  kind: StatementKind,
  decoded = false,
): string | undefined {
  if (expected.error !== actual.error) return `error: ${describeError(expected)} against ${describeError(actual)}`;
  for (const part of ['types', 'affectedRows'] as const) {
    if (String(expected[part]) !== String(actual[part])) return `${part}: ${expected[part]} against ${actual[part]}`;
  }
  const [wanted, got] = [expected, actual].map((answer) => linesOf(answer, kind, decoded));
  if (wanted.join('\n') !== got.join('\n')) {
    const only = (these: string[], those: string[]) => these.filter((line) => !those.includes(line));
    const differing = [only(wanted, got), only(got, wanted)];
    const [left, right] =
      differing.flat().length > 0 ? differing.map((rows) => rows.slice(0, SHOWN_ROWS)) : [wanted, got];
    return `rows: ${left.join(' ')} against ${right.join(' ')}`;
  }
  if (String(expected.warnings) === String(actual.warnings)) return undefined;
  return `warnings: [${expected.warnings}] against [${actual.warnings}]`;
}

function describeError({ error, message }: Answer): string {
  return error === undefined ? 'none' : `${error} (${message})`;
}

function linesOf({ rows, types }: Answer, kind: StatementKind, decoded: boolean): string[] {
  const normalize = (cell: Cell, type: string): Cell => {
    if (cell === null) return null;
    if (type === 'text') return kind.picksAmongEquals ? representative(cell) : cell;
    return decoded ? byValue(cell, type) : cell;
  };
  const lines = rows.map((row) => JSON.stringify(row.map((cell, i) => normalize(cell, types[i]))));
  return kind.ordered ? lines : lines.sort();
}

/** One text for all of the generator's that some collation takes as equal. How many rows there are is still compared. */
function representative(text: string): string {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/ß|ss/g, 's').replaceAll('ø', 'o').replace(/ +$/, '');
}

function byValue(cell: string, type: string): string {
  if (type === 'float') return Number(cell).toPrecision(6);
  if (type === 'double' || type === 'year') return String(Number(cell));
  return /^(date)?time/.test(type) ? cell.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') : cell;
}
