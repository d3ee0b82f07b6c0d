/** What a request gives for a column, as a parameter of that column's kind. It is the reverse of `cells.ts`. */
import { invalid } from '../errors.js';
import { Exact, type Json, printJson } from '../json.js';
import type { Column } from './datasets.js';
import { Sql, sql } from './runner.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;
const MAX_DIGITS = 65;
const MAX_SCALE = 30;

export function valueFor(column: Pick<Column, 'name' | 'kind'>, value: Json): Sql {
  const refuse = (wanted: string) => invalid(`${column.name} takes ${wanted}, not ${printJson(value).slice(0, 80)}`);
  if (value === null) return sql`NULL`;
  if (column.kind === 'json') return sql`CAST(${printJson(value)} AS JSON)`;
  if (column.kind === 'vector') return sql`STRING_TO_VECTOR(${typeof value === 'string' ? value : printJson(value)})`;
  if (typeof value === 'object' && !(value instanceof Exact)) throw refuse('a single value');
  const text = String(value);
  switch (column.kind) {
    case 'integer':
    case 'decimal':
    case 'float': {
      const digits = text === 'true' ? '1' : text === 'false' ? '0' : text;
      if (!NUMBER.test(digits) || !Number.isFinite(Number(digits))) throw refuse('a number');
      return column.kind === 'float' ? sql`${Number(digits)}` : exactly(digits);
    }
    case 'bytes':
      if (!BASE64.test(text) || text.split('=', 1)[0].length % 4 === 1) throw refuse('base64');
      return sql`${Buffer.from(text, 'base64')}`;
    case 'time':
      return sql`${text.replace(/(?<=\d)Z$/, '+00:00')}`;
    default:
      return sql`${text}`;
  }
}

/** SQL would compare a number with text as doubles, and lose digits. */
function exactly(digits: string): Sql {
  if (/^-?\d{1,15}$/.test(digits)) return sql`${Number(digits)}`;
  const [mantissa, exponent = '0'] = digits.split(/e/i);
  const [whole, fraction = ''] = mantissa.replace(/^[+-]?0*/, '').split('.');
  const room = MAX_DIGITS - Math.max(0, whole.length + Number(exponent));
  if (room < 0 || digits.length > 2 * MAX_DIGITS) return sql`${Number(digits)}`;
  const scale = Math.max(0, Math.min(MAX_SCALE, room, fraction.length - Number(exponent)));
  return new Sql(`CAST(? AS DECIMAL(${MAX_DIGITS}, ${scale}))`, [digits]);
}
