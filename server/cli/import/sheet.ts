/** The table within a CSV or TSV file: past any title above it, and without its empty rows and columns. */
import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { ImportError } from './text-file.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_CHARACTERS = 64 * 1024;
/** Excel's way of naming the delimiter, on a line of its own. */
const SEPARATOR_LINE = /^"?sep=(.)"?\r?$/m;
const LINE_BREAK = /\r\n|\r|\n/;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: ['\r\n', '\n', '\r'] };

export interface Line {
  readonly number: number;
  readonly cells: string[];
}

export interface SheetOptions {
  readonly delimiter?: string;
  readonly skip?: number;
  readonly header: boolean;
}

const isBlank = (cell: string) => cell.trim() === '';
const filled = (cells: readonly string[]) => cells.filter((cell) => !isBlank(cell)).length;

export class Sheet {
  private constructor(
    private readonly read: () => AsyncIterable<string>,
    readonly delimiter: string,
    /** Empty for a column with no heading, and for all of them in a file with no header. */
    readonly headings: readonly string[],
    private readonly firstLine: number,
    /** The user has said where the header is. */
    readonly isHeaderCertain: boolean,
  ) {}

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
    if (!options.header)
      return new Sheet(
        read,
        delimiter,
        first.cells.map(() => ''),
        first.number,
        true,
      );
    const headings = first.cells.map((cell) => cell.trim().replaceAll(/\s+/g, ' '));
    return new Sheet(
      read,
      delimiter,
      headings,
      first.number + first.cells.join().split(LINE_BREAK).length,
      options.skip !== undefined,
    );
  }

  /** Each has a cell for each heading. */
  async *lines(): AsyncGenerator<Line> {
    const parser = parse({ ...LENIENT, delimiter: this.delimiter });
    const records = pipeline(Readable.from(this.read()), parser, () => undefined) as AsyncIterable<string[]>;
    const counter = new LineCounter();
    try {
      for await (const record of records) {
        const line = counter.next(record);
        if (line.number >= this.firstLine && !isEmpty(line)) yield this.fitted(line);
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
          'Mend the line, or give --delimiter, or --skip for the lines above the header',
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
