/** Cuts a script into statements as the `mysql` client does: at the delimiter, outside quotes and comments. */

export interface ScriptStatement {
  readonly sql: string;
  /** Where it starts, counted from 1. */
  readonly line: number;
  /** Whether it ended with `\G`, which asks for a column a line. */
  readonly isVertical: boolean;
}

const VERTICAL = '\\G';
/** What ends each thing that may span lines, by what opens it. A backslash skips the next character of a string. */
const CLOSERS: Readonly<Record<string, RegExp>> = { "'": /\\.|(')/gs, '"': /\\.|(")/gs, '`': /(`)/g, '/*': /(\*\/)/g };

export class StatementSplitter {
  private delimiter = ';';
  private marks = marksFor(this.delimiter);
  private text = '';
  private lineCount = 0;
  /** Absent while the statement has nothing but blanks and comments. */
  private firstLine: number | undefined;
  private closer: RegExp | undefined;

  get isMidStatement(): boolean {
    return this.firstLine !== undefined || this.closer !== undefined;
  }

  /** Takes the next line with its line break, and gives the statements that end on it. */
  *addLine(line: string): Generator<ScriptStatement> {
    this.lineCount++;
    const delimiter = this.isMidStatement ? undefined : /^\s*delimiter\s+(\S+)/i.exec(line)?.[1];
    if (delimiter) {
      this.delimiter = delimiter;
      this.marks = marksFor(delimiter);
      return;
    }
    let taken = 0;
    for (let at = this.skipEnclosed(line, 0); at < line.length; at = this.skipEnclosed(line, at)) {
      const { mark, start } = this.nextMark(line, at);
      at = start + mark.length;
      if (mark === this.delimiter || mark === VERTICAL) {
        this.text += line.slice(taken, start);
        taken = at;
        yield* this.finish(mark === VERTICAL);
      } else if (mark in CLOSERS) {
        this.closer = CLOSERS[mark];
      } else {
        break;
      }
    }
    if (this.isMidStatement) this.text += line.slice(taken);
  }

  /** Gives what has been read of a statement, and starts afresh. */
  *finish(isVertical = false): Generator<ScriptStatement> {
    const { text, firstLine } = this;
    this.text = '';
    this.firstLine = this.closer = undefined;
    if (firstLine !== undefined) yield { sql: text, line: firstLine, isVertical };
  }

  /** The mark is empty at the end of the line. */
  private nextMark(line: string, from: number): { mark: string; start: number } {
    this.marks.lastIndex = from;
    const match = this.marks.exec(line);
    const [mark, start] = match ? [match[0], match.index] : ['', line.length];
    if (this.firstLine === undefined && (/\S/.test(line.slice(from, start)) || /^['"`]$/.test(mark)))
      this.firstLine = this.lineCount;
    return { mark, start };
  }

  private skipEnclosed(line: string, from: number): number {
    const { closer } = this;
    if (!closer) return from;
    closer.lastIndex = from;
    for (let match = closer.exec(line); match; match = closer.exec(line)) {
      if (match[1] === undefined) continue;
      this.closer = undefined;
      return closer.lastIndex;
    }
    return line.length;
  }
}

/** A comment that starts with `!` is code. */
function marksFor(delimiter: string): RegExp {
  return new RegExp(`${delimiter.replace(/\W/g, '\\$&')}|\\\\G|['"\`#]|--(?=\\s|$)|/\\*(?!!)`, 'g');
}
