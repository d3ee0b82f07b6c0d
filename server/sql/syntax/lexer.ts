/**
 * Cuts text into tokens on demand. The current token lives in the lexer's own fields, so that a statement of a million
 * values allocates no token. Bad text becomes an `invalid` token, which no rule accepts.
 */
import { statementTooLarge } from '../errors/limits.js';
import { checkHeap } from '../heap.js';
import { TextBuilder } from '../text-builder.js';
import { code, isDigit, isSpace, isWordPart } from './characters.js';

/** The flags of `sql_mode` that change how text is read. A space after a function's name is always allowed. */
export interface SyntaxMode {
  readonly ansiQuotes: boolean;
  readonly pipesAsConcat: boolean;
  readonly noBackslashEscapes: boolean;
  readonly highNotPrecedence: boolean;
}

export const DEFAULT_SYNTAX: SyntaxMode = {
  ansiQuotes: false,
  pipesAsConcat: false,
  noBackslashEscapes: false,
  highNotPrecedence: false,
};

/** A `word` may be a keyword. A `name` is quoted or beside a dot, and cannot. `at` is `@` with the name after it. */
type TokenType =
  'word' | 'name' | 'string' | 'integer' | 'decimal' | 'float' | 'hex' | 'bit' | 'at' | 'symbol' | 'invalid' | 'end';

/** Version comments up to this one are run. */
const SERVER_VERSION = 80400;

/** A statement is read in one go, while other clients wait. */
const MAX_TOKENS = 8_000_000;
const TOKENS_BETWEEN_CHECKS = 40_000;

const SINGLE_QUOTE = code("'");
const DOUBLE_QUOTE = code('"');
const BACKTICK = code('`');
const BACKSLASH = code('\\');
const COMMA = code(',');
const CLOSING_PARENTHESIS = code(')');
const DOT = code('.');
const AT = code('@');
const HASH = code('#');
const PLUS = code('+');
const MINUS = code('-');
const SLASH = code('/');
const STAR = code('*');

/** `\%` and `\_` keep their backslash for LIKE. Any other escaped character stands for itself. */
const ESCAPES = new Map(
  Object.entries({ 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);

/** By first character, longest first. */
const LONG_SYMBOLS: (string[] | undefined)[] = [];
for (const symbol of ['<=>', '->>', '<=', '>=', '<>', '!=', '<<', '>>', '&&', '||', ':=', '->', '@@']) {
  (LONG_SYMBOLS[code(symbol)] ??= []).push(symbol);
}

export class Lexer {
  type: TokenType = 'end';
  /** A word in upper case, or a symbol. Empty for other tokens, so that a string never passes for a keyword. */
  key = '';
  /** What the token says, without quotes and escapes. */
  value = '';
  start: number;
  end: number;
  previousEnd: number;
  /** The optimizer hints seen so far. */
  hints = '';
  private inVersionComment = false;
  /** The end of the text is no token. */
  private tokens = -1;
  private checkAtTokens = TOKENS_BETWEEN_CHECKS;
  /** The marks of version comments, which `source` leaves out. */
  private readonly marks: { start: number; end: number }[] = [];

  constructor(
    readonly sql: string,
    readonly mode: SyntaxMode,
    offset: number,
  ) {
    this.start = this.end = this.previousEnd = offset;
    this.advance();
  }

  advance(): void {
    const { sql } = this;
    if (++this.tokens > this.checkAtTokens) this.checkSize();
    this.previousEnd = this.end;
    const start = (this.start = this.skipBlanks(this.end));
    if (start >= sql.length) return this.emit(this.inVersionComment ? 'invalid' : 'end', '', start);
    const unit = sql.charCodeAt(start);
    if (isWordPart(unit)) {
      if (this.key === '.' && start === this.previousEnd) return this.scanName(start);
      return isDigit(unit) ? this.scanNumber(start) : this.scanWord(start);
    }
    if (unit === SINGLE_QUOTE) return this.scanQuoted('string', start);
    if (unit === BACKTICK) return this.scanQuoted('name', start);
    if (unit === DOUBLE_QUOTE) return this.scanQuoted(this.mode.ansiQuotes ? 'name' : 'string', start);
    if (unit === AT && sql.charCodeAt(start + 1) !== AT) return this.scanAt(start);
    const followsName = this.type === 'name' && start === this.previousEnd;
    if (unit === DOT && !followsName && isDigit(sql.charCodeAt(start + 1))) return this.scanNumber(start);
    this.scanSymbol(start, unit);
  }

  /** Runs `look` from the next token on, then comes back to this one. */
  lookAhead<T>(look: () => T): T {
    const { type, key, value, start, end, previousEnd, inVersionComment } = this;
    this.advance();
    const seen = look();
    this.type = type;
    this.key = key;
    this.value = value;
    this.start = start;
    this.end = end;
    this.previousEnd = previousEnd;
    this.inVersionComment = inVersionComment;
    return seen;
  }

  /** Whether a comma or a closing parenthesis comes straight after this token. */
  get endsListItem(): boolean {
    const unit = this.sql.charCodeAt(this.end);
    return unit === COMMA || unit === CLOSING_PARENTHESIS;
  }

  /** The text from `start` to the end of the last token taken. */
  source(start: number): string {
    let text = '';
    let from = start;
    for (const mark of this.marks) {
      if (mark.start < start || mark.end > this.previousEnd) continue;
      text += this.sql.slice(from, mark.start);
      from = mark.end;
    }
    return text + this.sql.slice(from, this.previousEnd);
  }

  private checkSize(): void {
    if (this.tokens > MAX_TOKENS) throw statementTooLarge(MAX_TOKENS, 'tokens');
    this.checkAtTokens += TOKENS_BETWEEN_CHECKS;
    checkHeap();
  }

  private emit(type: TokenType, value: string, end: number, key = ''): void {
    this.type = type;
    this.key = key;
    this.value = value;
    this.end = end;
  }

  private skipBlanks(from: number): number {
    const { sql } = this;
    let at = from;
    while (at < sql.length) {
      const unit = sql.charCodeAt(at);
      if (isSpace(unit)) {
        at++;
        continue;
      }
      if (unit !== MINUS && unit !== SLASH && unit !== HASH && unit !== STAR) break;
      const after = this.skipComment(at, unit);
      if (after === at) break;
      at = after;
    }
    return at;
  }

  /** Returns `at` if no whole comment starts there. */
  private skipComment(at: number, unit: number): number {
    const { sql } = this;
    const next = sql.charCodeAt(at + 1);
    if (unit === HASH || (unit === MINUS && next === MINUS && !(sql.charCodeAt(at + 2) > 0x20))) {
      const lineEnd = sql.indexOf('\n', at);
      return lineEnd < 0 ? sql.length : lineEnd + 1;
    }
    if (unit === STAR && next === SLASH && this.inVersionComment) {
      this.inVersionComment = false;
      return this.hide(at, at + 2);
    }
    if (unit !== SLASH || next !== STAR) return at;
    if (sql[at + 2] === '!') {
      const version = /^\d{5,6}/.exec(sql.slice(at + 3, at + 9))?.[0] ?? '';
      if (Number(version) <= SERVER_VERSION) {
        this.inVersionComment = true;
        return this.hide(at, at + 3 + version.length);
      }
    }
    const close = sql.indexOf('*/', at + 2);
    if (close < 0) return at;
    if (sql[at + 2] === '+') this.hints = sql.slice(at + 3, close);
    return close + 2;
  }

  private hide(start: number, end: number): number {
    // Looking ahead meets a mark twice.
    if (start > (this.marks.at(-1)?.start ?? -1)) this.marks.push({ start, end });
    return end;
  }

  private wordEnd(from: number): number {
    const { sql } = this;
    let at = from;
    while (at < sql.length && isWordPart(sql.charCodeAt(at))) at++;
    return at;
  }

  private digitsEnd(from: number): number {
    const { sql } = this;
    let at = from;
    while (at < sql.length && isDigit(sql.charCodeAt(at))) at++;
    return at;
  }

  private scanName(start: number): void {
    const end = this.wordEnd(start);
    this.emit('name', this.sql.slice(start, end), end);
  }

  private scanWord(start: number): void {
    const { sql } = this;
    const end = this.wordEnd(start);
    const word = sql.slice(start, end);
    const next = end < sql.length ? sql.charCodeAt(end) : 0;
    if (next === DOT && isWordPart(sql.charCodeAt(end + 1))) return this.emit('name', word, end);
    const key = word.toUpperCase();
    if (next === SINGLE_QUOTE) {
      if (key === 'X') return this.scanQuotedDigits('hex', end, /^[\da-f]*$/i);
      if (key === 'B') return this.scanQuotedDigits('bit', end, /^[01]*$/);
      if (key === 'N') return this.emit('word', word, end, '_UTF8MB3');
    }
    this.emit('word', word, end, key);
  }

  private scanQuotedDigits(type: 'hex' | 'bit', open: number, pattern: RegExp): void {
    const close = this.sql.indexOf("'", open + 1);
    const digits = this.sql.slice(open + 1, close);
    const valid = close >= 0 && pattern.test(digits) && (type === 'bit' || digits.length % 2 === 0);
    this.emit(valid ? type : 'invalid', digits, valid ? close + 1 : this.sql.length);
  }

  private scanNumber(start: number): void {
    const { sql } = this;
    let type: TokenType = 'integer';
    let end = this.digitsEnd(start);
    if (end < sql.length && sql.charCodeAt(end) === DOT) {
      type = 'decimal';
      end = this.digitsEnd(end + 1);
    }
    if (end < sql.length && isWordPart(sql.charCodeAt(end))) {
      const exponentEnd = this.exponentEnd(end);
      if (exponentEnd > end) return this.emit('float', sql.slice(start, exponentEnd), exponentEnd);
      if (type === 'integer') return this.scanDigitWord(start);
    }
    this.emit(type, sql.slice(start, end), end);
  }

  private exponentEnd(at: number): number {
    const { sql } = this;
    if (sql[at] !== 'e' && sql[at] !== 'E') return at;
    const sign = sql.charCodeAt(at + 1);
    const digits = sign === PLUS || sign === MINUS ? at + 2 : at + 1;
    const end = this.digitsEnd(digits);
    return end > digits ? end : at;
  }

  /** `0x1F`, `0b10`, or a name such as `2nd`. */
  private scanDigitWord(start: number): void {
    this.scanName(start);
    const digits = this.value.slice(2);
    if (/^0x[\da-fA-F]+$/.test(this.value)) this.emit('hex', digits.length % 2 ? `0${digits}` : digits, this.end);
    else if (/^0b[01]+$/.test(this.value)) this.emit('bit', digits, this.end);
  }

  private scanQuoted(type: 'string' | 'name', open: number): void {
    const { sql } = this;
    const quote = sql.charCodeAt(open);
    const escape = type === 'string' && !this.mode.noBackslashEscapes ? BACKSLASH : -1;
    const close = sql.indexOf(sql[open], open + 1);
    if (close >= 0 && sql.charCodeAt(close + 1) !== quote) {
      const plain = sql.slice(open + 1, close);
      if (!plain.includes('\\')) return this.emit(type, plain, close + 1);
    }
    const value = new TextBuilder();
    let from = open + 1;
    for (let at = from; at < sql.length; at++) {
      const unit = sql.charCodeAt(at);
      if (unit !== quote && unit !== escape) continue;
      value.add(sql.slice(from, at));
      const next = sql.charAt(++at);
      if (unit === quote && next !== sql[open]) return this.emit(type, value.toString(), at);
      value.add(ESCAPES.get(next) ?? next);
      from = at + 1;
    }
    this.emit('invalid', '', sql.length);
  }

  private scanAt(start: number): void {
    const { sql } = this;
    const first = sql.charCodeAt(start + 1);
    if (first === SINGLE_QUOTE || first === DOUBLE_QUOTE || first === BACKTICK) {
      this.scanQuoted(first === BACKTICK ? 'name' : 'string', start + 1);
      if (this.type !== 'invalid') this.type = 'at';
      return;
    }
    let end = this.wordEnd(start + 1);
    while (sql.charCodeAt(end) === DOT) end = this.wordEnd(end + 1);
    this.emit('at', sql.slice(start + 1, end), end);
  }

  private scanSymbol(start: number, unit: number): void {
    const { sql } = this;
    if (unit === SLASH && sql.charCodeAt(start + 1) === STAR) return this.emit('invalid', '', sql.length);
    const symbol = LONG_SYMBOLS[unit]?.find((long) => sql.startsWith(long, start)) ?? sql[start];
    this.emit('symbol', symbol, start + symbol.length, symbol);
  }
}
