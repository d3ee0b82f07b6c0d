/** The table within a CSV or TSV file: past any title above it, and without its empty rows and columns. */
import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { ImportError } from './text-file.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_CHARACTERS = 64 * 1024;
/** Excel's way of naming the delimiter, on a line of its own. */
const SEPARATOR_LINE = /^"?sep=(.)"?\r?$/m;
const TOTAL = /^\s*(grand total|totals?|sum|summe|gesamt):?\s*$/i;
const LINE_BREAK = /\r\n|\r|\n/;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: ['\r\n', '\n', '\r'] };

export interface Line {
  readonly number: number;
  readonly cells: string[];
}

export interface SheetOptions {
  readonly delimiter?: string;
  readonly skip?: number;
  readonly footer?: number;
  readonly header: boolean;
}

const isBlank = (cell: string) => cell.trim() === '';
const filled = (cells: readonly string[]) => cells.filter((cell) => !isBlank(cell)).length;

export class Sheet {
  readonly delimiter: string;
  /** Empty for a column with no heading, and for all of them in a file with no header. */
  readonly headings: readonly string[];
  /** The user has said where the header is. */
  readonly isHeaderCertain: boolean;
  private readonly firstLine: number;
  /** A space follows each delimiter, and is no part of the next field. */
  private readonly isSpaced: boolean;

  private constructor(
    private readonly read: () => AsyncIterable<string>,
    private readonly options: SheetOptions & { readonly delimiter: string },
    { number, cells }: Line,
  ) {
    const { header, skip, delimiter } = options;
    this.delimiter = delimiter;
    this.isSpaced = cells.length > 1 && cells.slice(1).every((cell) => cell.startsWith(' '));
    const unquoted = (cell: string) => (this.isSpaced ? cell.replace(/^"(.*)"$/s, '$1') : cell);
    this.headings = cells.map((cell) => (header ? unquoted(cell.trim()).replaceAll(/\s+/g, ' ') : ''));
    this.isHeaderCertain = !header || skip !== undefined;
    this.firstLine = header ? number + cells.join().split(LINE_BREAK).length : number;
  }

  static async open(read: () => AsyncIterable<string>, options: SheetOptions): Promise<Sheet> {
    let sample = '';
    for await (const text of read()) if ((sample += text).length >= SAMPLE_CHARACTERS) break;
    const named = SEPARATOR_LINE.exec(sample.split('\n', 1)[0])?.[1];
    const delimiter = options.delimiter ?? named ?? chooseDelimiter(sample);
    const skipped = options.skip ?? Number(named !== undefined);
    const lines = sampleLines(sample, delimiter).filter(({ number }) => number > skipped);
    // A title fills fewer than half as many cells as the table below it.
    const widest = Math.max(...lines.map(({ cells }) => filled(cells)));
    const width = usualWidth(lines);
    const isTitle = ({ cells }: Line) =>
      (filled(cells) === 1 && widest > 1) || filled(cells) < widest / 2 || cells.length < width - 1;
    const first = options.skip === undefined && options.header ? lines.find((line) => !isTitle(line)) : lines[0];
    if (!first) throw new ImportError('The file has no rows');
    return new Sheet(read, { ...options, delimiter }, first);
  }

  /** Each has a cell for each heading. */
  async *lines(): AsyncGenerator<Line> {
    const { footer } = this.options;
    const last: Line[] = [];
    for await (const line of this.allLines()) {
      last.push(line);
      if (last.length > (footer ?? 1)) yield this.fitted(last.shift() as Line);
    }
    if (footer !== undefined || last.length === 0) return;
    const [{ number, cells }] = last;
    if (TOTAL.test(cells.find((cell) => !isBlank(cell)) ?? '')) {
      throw new ImportError(
        `Line ${number} looks like a total. Give --footer 1 to leave it out, or --footer 0 to load it`,
      );
    }
    yield this.fitted(last[0]);
  }

  private async *allLines(): AsyncGenerator<Line> {
    const parser = parse({ ...LENIENT, delimiter: this.delimiter, ltrim: this.isSpaced });
    const records = pipeline(Readable.from(this.read()), parser, () => undefined) as AsyncIterable<string[]>;
    const counter = new LineCounter();
    try {
      for await (const record of records) {
        const line = counter.next(record);
        if (line.number >= this.firstLine && !isEmpty(line)) yield line;
      }
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw new ImportError(
        `Line ${counter.number}: ${error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : error.message}`,
      );
    }
  }

  private fitted({ number, cells }: Line): Line {
    const { headings } = this;
    const needed = headings.findLastIndex((heading) => heading !== '') + 1;
    if (filled(cells.slice(headings.length)) > 0 || cells.length < needed) {
      throw new ImportError(
        `Line ${number} has ${cells.length} fields, and the header ${needed || headings.length}. ` +
          'Mend the line, or give --delimiter, or --skip or --footer for lines around the table',
      );
    }
    return { number, cells: headings.map((_, column) => cells[column] ?? '') };
  }
}

/** A quoted cell may hold line breaks. */
class LineCounter {
  number = 1;

  next(cells: string[]): Line {
    const { number } = this;
    this.number += cells.join().split(LINE_BREAK).length;
    return { number, cells };
  }
}

/** DOS ends a file with Ctrl-Z. */
function isEmpty({ cells }: Line): boolean {
  return filled(cells) === 0 || cells.join('') === '\x1a';
}

function sampleLines(sample: string, delimiter: string): Line[] {
  const counter = new LineCounter();
  const records = parseAll(sample, { ...LENIENT, delimiter, skip_records_with_error: true });
  return records.map((cells) => counter.next(cells)).filter((line) => !isEmpty(line));
}

function usualWidth(lines: readonly Line[]): number {
  return lines.map(({ cells }) => cells.length).sort((a, b) => a - b)[lines.length >> 1] ?? 0;
}

/** The one that cuts the most lines into the same number of fields, and of those the one that makes the most fields. */
function chooseDelimiter(sample: string): string {
  const ranked = DELIMITERS.map((delimiter) => {
    const lines = sampleLines(sample, delimiter);
    const width = usualWidth(lines);
    return { delimiter, width, agreeing: width > 1 ? lines.filter(({ cells }) => cells.length === width).length : 0 };
  });
  return ranked.sort((a, b) => b.agreeing - a.agreeing || b.width - a.width)[0].delimiter;
}
