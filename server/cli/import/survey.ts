/**
 * What a column holds, learnt from all of its cells. Numbers and dates can each be spelled in two ways. A column keeps
 * the ways that fit all its cells; where both do and they disagree, the other columns decide, or else the user has to.
 */
import { type DateOrder, DateType, readDate } from './dates.js';
import { type DecimalMark, NumberType, readNumber } from './numbers.js';
import type { Line } from './sheet.js';
import { ImportError } from './text-file.js';

const MAX_VARCHAR_LENGTH = 255;
const MAX_TEXT_LENGTH = 16_383;
/** A code such as 007 or +4930123 would not survive as a number. */
const CODE = /^(0\d|\+\d{7})/;

const AMOUNT = /^[-+]?\p{Sc}?\s?-?\d[\d.,]*\s?(\p{Sc}|%|[a-z]{1,3})?$/iu;

export type Kind = 'number' | 'date' | 'text';

export interface Spelling {
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

export interface Reading {
  readonly type: string;
  /** From a cell that is not empty. */
  readonly convert: (cell: string) => string;
}

interface Type {
  add(value: string): void;
  sql(): string | undefined;
}

/** The two ways of spelling one kind of value. */
class Ways<Way extends string> {
  readonly fitting: Map<Way, Type>;
  /** The first cell that the two ways read differently. */
  private dispute: { readonly line: number; readonly cell: string } | undefined;
  /** Whether a cell has ruled a way out. */
  private isProven = false;

  constructor(
    ways: readonly Way[],
    newType: () => Type,
    private readonly read: (cell: string, way: Way) => string | undefined,
  ) {
    this.fitting = new Map(ways.map((way) => [way, newType()]));
  }

  get proven(): Way | undefined {
    return this.isProven && this.fitting.size === 1 ? [...this.fitting.keys()][0] : undefined;
  }

  add(cell: string, line: number): void {
    let previous: string | undefined;
    for (const [way, type] of this.fitting) {
      const value = this.read(cell, way);
      if (value === undefined) this.isProven = this.fitting.delete(way);
      else type.add(value);
      if (value !== undefined && previous !== undefined && value !== previous) this.dispute ??= { line, cell };
      previous = value;
    }
  }

  reading(preferred: Way | undefined, flag: string): Reading | undefined {
    const ways = [...this.fitting.keys()];
    if (ways.length > 1 && this.dispute && preferred === undefined) {
      const { line, cell } = this.dispute;
      const choices = ways.map((way) => `${flag} '${way}' for ${this.read(cell, way)}`).join(', or ');
      throw new ImportError(`Line ${line}: ${cell} can be read in two ways. Give ${choices}`);
    }
    const way = ways.find((candidate) => candidate === preferred) ?? ways[0];
    const type = this.fitting.get(way)?.sql();
    return type === undefined ? undefined : { type, convert: (cell) => this.read(cell.trim(), way) ?? cell };
  }
}

export class ColumnSurvey {
  readonly numbers: Ways<DecimalMark>;
  readonly dates: Ways<DateOrder>;
  /** Of its longest cell; 0 if all are empty. */
  length = 0;
  hasCommas = false;
  private hasCodes = false;
  /** How many more of its cells look like amounts than do not, and the first that is no plain number. */
  private amountsLead = 0;
  private firstOther: { readonly line: number; readonly cell: string } | undefined;

  /** `kind` is known when the table exists. */
  constructor(
    readonly kind: Kind | undefined,
    { decimal, dateOrder }: Spelling,
  ) {
    const mayBe = <Way>(wanted: Kind, ways: Way[]) => (kind === undefined || kind === wanted ? ways : []);
    this.numbers = new Ways(
      mayBe<DecimalMark>('number', decimal ? [decimal] : ['.', ',']),
      () => new NumberType(),
      readNumber,
    );
    this.dates = new Ways(
      mayBe<DateOrder>('date', dateOrder ? [dateOrder] : ['dmy', 'mdy']),
      () => new DateType(),
      readDate,
    );
  }

  get isTyped(): boolean {
    return this.length > 0 && this.numbers.fitting.size + this.dates.fitting.size > 0;
  }

  add(cell: string, line: number): void {
    const trimmed = cell.trim();
    if (trimmed === '' || cell === '\\N') return;
    this.length = Math.max(this.length, cell.length);
    this.hasCommas ||= trimmed.includes(',');
    this.hasCodes ||= CODE.test(trimmed);
    this.numbers.add(trimmed, line);
    this.dates.add(trimmed, line);
    this.amountsLead += AMOUNT.test(trimmed) ? 1 : -1;
    if (this.numbers.fitting.size === 0) this.firstOther ??= { line, cell };
  }

  /** Why a column that seems to hold numbers becomes text. */
  surprise(): string | undefined {
    const { firstOther } = this;
    const isSurprising = this.kind === undefined && !this.isTyped && !this.hasCodes && this.amountsLead > 0;
    return isSurprising && firstOther
      ? `line ${firstOther.line} has "${firstOther.cell}", which is no plain number`
      : undefined;
  }

  reading({ decimal, dateOrder }: Spelling): Reading {
    const { length } = this;
    const isNumeric = length > 0 && (this.kind === 'number' || !this.hasCodes);
    const typed =
      (isNumeric ? this.numbers.reading(decimal, '--decimal') : undefined) ??
      (length > 0 ? this.dates.reading(dateOrder, '--date-order') : undefined);
    const text =
      length <= MAX_VARCHAR_LENGTH ? `VARCHAR(${MAX_VARCHAR_LENGTH})` : length <= MAX_TEXT_LENGTH ? 'TEXT' : 'LONGTEXT';
    return typed ?? { type: text, convert: (cell) => cell };
  }
}

export async function survey(
  lines: AsyncIterable<Line>,
  columns: readonly ColumnSurvey[],
  delimiter: string,
): Promise<Reading[]> {
  for await (const { number, cells } of lines)
    columns.forEach((column, position) => column.add(cells[position], number));
  const agreed = <Way>(proven: (Way | undefined)[]) => {
    const ways = new Set(proven.filter((way) => way !== undefined));
    return ways.size === 1 ? [...ways][0] : undefined;
  };
  const decimal = agreed(columns.map(({ numbers }) => numbers.proven));
  const dateOrder = agreed(columns.map(({ dates }) => dates.proven));
  // Where commas part the fields, a point is a decimal point. A comma within a number is as unclear there as anywhere.
  return columns.map((column) =>
    column.reading({ decimal: decimal ?? (delimiter === ',' && !column.hasCommas ? '.' : undefined), dateOrder }),
  );
}
