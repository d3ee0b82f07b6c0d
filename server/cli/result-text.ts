/** A result set, laid out for a person or for a program. */
import { isUtf8 } from 'node:buffer';

export interface ResultSet {
  readonly names: readonly string[];
  readonly rows: readonly (readonly (Buffer | null)[])[];
}

const ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\0': '\\0', '\\': '\\\\' };

export function asTabs({ names, rows }: ResultSet): string {
  const escape = (text: string) => text.replace(/[\t\n\0\\]/g, (character) => ESCAPES[character]);
  return [names, ...rows.map((row) => row.map(textOf))].map((cells) => `${cells.map(escape).join('\t')}\n`).join('');
}

export function asTable({ names, rows }: ResultSet): string {
  const body = rows.map((row) => row.map(textOf));
  const widths = names.map((name, column) =>
    body.reduce((most, row) => Math.max(most, widthOf(row[column])), widthOf(name)),
  );
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+\n`;
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell, column) => cell + ' '.repeat(widths[column] - widthOf(cell))).join(' | ')} |\n`;
  return rule + line(names) + rule + body.map(line).join('') + rule;
}

export function asRecords({ names, rows }: ResultSet): string {
  const width = Math.max(...names.map((name) => name.length));
  const stars = '*'.repeat(27);
  return rows
    .flatMap((row, index) => [
      `${stars} ${index + 1}. row ${stars}\n`,
      ...row.map((cell, column) => `${names[column].padStart(width)}: ${textOf(cell)}\n`),
    ])
    .join('');
}

function textOf(cell: Buffer | null): string {
  if (cell === null) return 'NULL';
  return isUtf8(cell) ? cell.toString() : `0x${cell.toString('hex').toUpperCase()}`;
}

function widthOf(text: string): number {
  return [...text].length;
}
