/**
 * Regular expressions that cannot hang the server. RE2 matches in linear time, and takes nearly every pattern. Those that
 * it cannot, with a back-reference or a look-around, go to JavaScript's backtracking engine under a time limit.
 */
import { createRequire } from 'node:module';
import type * as Re2 from 're2js';
import type { SqlError } from '../../errors/define.js';
import {
  badPattern,
  emptyPattern,
  mismatchedParenthesis,
  reversedRange,
  unclosedBracket,
} from '../../errors/functions.js';
import { withinTimeLimit } from '../time-limit.js';

export interface Match {
  readonly start: number;
  readonly end: number;
  /** Group 0 is the whole match. Undefined if the pattern has no such group. */
  group(index: number): string | undefined;
}

export interface Pattern {
  /** Runs searches of `text`, under a time limit if they may be slow. */
  guarded<T>(text: string, search: () => T): T;
  test(text: string): boolean;
  /** The first match at or after an offset. */
  find(text: string, from: number): Match | undefined;
}

/** Within both bounds, even a search from every position of a text is quick. */
const QUICK_TEXT_LENGTH = 2000;
const QUICK_STEPS = 200_000;
const MAX_PATTERN_LENGTH = 100_000;

const TOKEN = /\\Q.*?(?:\\E|$)|\\u[0-9a-f]{4}|\\.|\[:\^?[a-z]+:\]|\(\?<?[=!]|./gisu;
const NEEDS_BACKTRACKING = /^(?:\\[1-9k]|\(\?<?[=!])$/;
const WORD = String.raw`\p{L}\p{M}\p{Nd}_`;

/** MySQL's classes cover all of Unicode, where those of both engines cover only ASCII. */
const CLASSES: Readonly<Partial<Record<string, string>>> = {
  '\\w': WORD,
  '\\d': String.raw`\p{Nd}`,
  '\\s': String.raw`\t-\r\p{Z}`,
  '\\h': String.raw`\t\p{Zs}`,
  '[:word:]': WORD,
  '[:alpha:]': String.raw`\p{L}`,
  '[:alnum:]': String.raw`\p{L}\p{Nd}`,
  '[:digit:]': String.raw`\p{Nd}`,
  '[:xdigit:]': '0-9A-Fa-f',
  '[:lower:]': String.raw`\p{Ll}`,
  '[:upper:]': String.raw`\p{Lu}`,
  '[:punct:]': String.raw`\p{P}`,
  '[:space:]': String.raw`\t-\r\p{Z}`,
  '[:blank:]': String.raw`\t\p{Zs}`,
};

let re2: typeof Re2 | undefined;

/** `flags` are among JavaScript's `i`, `m` and `s`. */
export function compilePattern(source: string, flags: string): Pattern {
  if (source === '') throw emptyPattern();
  if (source.length > MAX_PATTERN_LENGTH) throw badPattern('the pattern is too long');
  const tokens = source.match(TOKEN) ?? [];
  const compile = tokens.some((token) => NEEDS_BACKTRACKING.test(token)) ? backtracking : linear;
  const translated = translate(tokens);
  try {
    return compile(translated, flags);
  } catch (error) {
    throw syntaxErrorOf((error as Error).message);
  }
}

/** From the syntax of ICU, which MySQL uses, to what both engines read. */
function translate(tokens: readonly string[]): string {
  let inBrackets = false;
  const translateOne = (token: string, index: number): string => {
    const members = CLASSES[token];
    if (members) return inBrackets ? members : `[${members}]`;
    if (!inBrackets && /^\\[WDS]$/.test(token)) return `[^${CLASSES[token.toLowerCase()]}]`;
    if (/^\\u.{4}/.test(token))
      return String.fromCharCode(parseInt(token.slice(2), 16)).replace(/[$(-+.?[-^{-}]/, '\\$&');
    if (/^\\[!-/:-@[-`{-~ ]$/.test(token)) return `\\x${token.charCodeAt(1).toString(16)}`;
    const opensList = tokens[index - 1] === '[' || (tokens[index - 1] === '^' && tokens[index - 2] === '[');
    if (token === ']' && opensList) return '\\]';
    if (token === '[' || token === ']') inBrackets = token === '[';
    return token;
  };
  return tokens.map(translateOne).join('');
}

function linear(source: string, flags: string): Pattern {
  const { RE2JS } = (re2 ??= createRequire(import.meta.url)('re2js') as typeof Re2);
  const compile = () => RE2JS.compile(flags === '' ? source : `(?${flags})${source}`);
  let expression = compile();
  const quickLength = Math.min(QUICK_TEXT_LENGTH, QUICK_STEPS / expression.programSize());
  return {
    guarded(text, search) {
      if (text.length <= quickLength) return search();
      try {
        return withinTimeLimit(search);
      } catch (error) {
        // A search that is cut off may leave the engine's caches half written.
        expression = compile();
        throw error;
      }
    },
    test: (text) => expression.test(text),
    find(text, from) {
      const matcher = expression.matcher(text);
      if (!matcher.find(from)) return undefined;
      const group = (index: number) => (index > matcher.groupCount() ? undefined : (matcher.group(index) ?? ''));
      return { start: matcher.start(), end: matcher.end(), group };
    },
  };
}

function backtracking(source: string, flags: string): Pattern {
  const expression = new RegExp(source, `gu${flags}`);
  const find = (text: string, from: number): Match | undefined => {
    expression.lastIndex = from;
    const match = expression.exec(text);
    if (!match) return undefined;
    const group = (index: number) => (index < match.length ? (match.at(index) ?? '') : undefined);
    return { start: match.index, end: match.index + match[0].length, group };
  };
  return { guarded: (_text, search) => withinTimeLimit(search), test: (text) => find(text, 0) !== undefined, find };
}

function syntaxErrorOf(message: string): SqlError {
  if (/missing closing \)|unexpected \)|Unterminated group|Unmatched '\)'/.test(message))
    return mismatchedParenthesis();
  if (/missing closing \]|Unterminated character class/.test(message)) return unclosedBracket();
  return /character class range|Range out of order/.test(message) ? reversedRange() : badPattern(message.slice(0, 200));
}
