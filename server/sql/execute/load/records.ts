/** Cuts the text of LOAD DATA into lines and fields, by its FIELDS and LINES clauses. Text here is bytes, one a character. */
import { notSupported } from '../../errors/define.js';
import { wrongSeparator } from '../../errors/load.js';
import type { TextFormat } from '../../syntax/index.js';

export type Field = string | null;

const ESCAPED: Readonly<Record<string, string | undefined>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
};

export interface Marks {
  readonly fieldEnd: string;
  readonly lineEnd: string;
  readonly lineStart: string;
  readonly enclosure: string;
  readonly escape: string;
}

export function marksOf(format: TextFormat, toBytes: (text: string) => string): Marks {
  const { fieldTerminator = '\t', lineTerminator = '\n', linePrefix = '', enclosure = '', escape = '\\' } = format;
  const [fieldEnd, lineEnd, lineStart] = [fieldTerminator, lineTerminator, linePrefix].map(toBytes);
  if (toBytes(enclosure).length > 1 || toBytes(escape).length > 1) throw wrongSeparator();
  if (fieldEnd === '' || lineEnd === '' || fieldEnd === lineEnd)
    throw notSupported('LOAD DATA without distinct terminators');
  return { fieldEnd, lineEnd, lineStart, enclosure, escape };
}

export class RecordReader {
  private text = '';
  private position = 0;
  private isComplete = false;
  /** What ended the field just read. */
  private ending: 'field' | 'line' | 'text' = 'text';
  /** Finds the next character that may start a mark. */
  private readonly special: RegExp;

  constructor(private readonly marks: Marks) {
    const starts = [marks.fieldEnd, marks.lineEnd, marks.enclosure, marks.escape]
      .filter((mark) => mark !== '')
      .map((mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
    this.special = new RegExp(`[${starts.join('')}]`, 'g');
  }

  get unreadBytes(): number {
    return this.text.length - this.position;
  }

  /** `undefined` is the end of the file. */
  feed(chunk: Buffer | undefined): void {
    this.text = this.text.slice(this.position) + (chunk?.toString('latin1') ?? '');
    this.position = 0;
    this.isComplete = !chunk;
  }

  /** For IGNORE n LINES. False if the line is not all there. */
  skipLine(): boolean {
    const end = this.text.indexOf(this.marks.lineEnd, this.position);
    if (end >= 0) this.position = end + this.marks.lineEnd.length;
    else if (this.isComplete) this.position = this.text.length;
    return end >= 0;
  }

  /** Nothing if the next line is not all there. */
  next(): Field[] | undefined {
    const { text, position: start, marks } = this;
    const prefix = text.indexOf(marks.lineStart, start);
    if (start === text.length || prefix < 0) return undefined;
    this.position = prefix + marks.lineStart.length;
    const fields: Field[] = [];
    do fields.push(this.field());
    while (this.ending === 'field');
    if (this.ending === 'line' || this.isComplete) return fields;
    this.position = start;
    return undefined;
  }

  private field(): Field {
    const { text } = this;
    const { enclosure, escape } = this.marks;
    const start = this.position;
    const isEnclosed = enclosure !== '' && text[start] === enclosure;
    let value = '';
    let copied = start + Number(isEnclosed);
    for (let at = this.nextSpecial(copied); at >= 0; at = this.nextSpecial(at + 1)) {
      const isEscape = text[at] === escape && at + 1 < text.length && (escape !== enclosure || text[at + 1] === escape);
      if (isEscape || (isEnclosed && text[at] === enclosure && text[at + 1] === enclosure)) {
        value += text.slice(copied, at++) + (ESCAPED[text[at]] ?? text[at]);
        copied = at + 1;
      } else if (isEnclosed ? text[at] === enclosure && this.endsAt(at + 1) : this.endsAt(at)) {
        return this.orNull(value + text.slice(copied, at), start + Number(isEnclosed), isEnclosed);
      }
    }
    this.endsAt(text.length);
    // An enclosure that is never closed is an ordinary character.
    return isEnclosed ? enclosure + value + text.slice(copied) : this.orNull(value + text.slice(copied), start, false);
  }

  private nextSpecial(from: number): number {
    const { special } = this;
    special.lastIndex = from;
    return special.test(this.text) ? special.lastIndex - 1 : -1;
  }

  private orNull(value: string, start: number, isEnclosed: boolean): Field {
    if (value === 'N' && this.text[start] === this.marks.escape) return null;
    return value === 'NULL' && this.marks.enclosure !== '' && !isEnclosed ? null : value;
  }

  /** Moves past the terminator at `at`, if there is one or the text ends there. */
  private endsAt(at: number): boolean {
    const { text, marks } = this;
    const mark = text.startsWith(marks.lineEnd, at)
      ? marks.lineEnd
      : text.startsWith(marks.fieldEnd, at)
        ? marks.fieldEnd
        : '';
    if (mark === '' && at < text.length) return false;
    this.ending = mark === '' ? 'text' : mark === marks.lineEnd ? 'line' : 'field';
    this.position = at + mark.length;
    return true;
  }
}
