/**
 * LIKE. The `%`s cut a pattern into segments of fixed length. The first and the last are anchored, and the leftmost match
 * of each one between is as good as any other, so matching never backtracks.
 */
import { wrongArguments } from '../../errors/query.js';
import { asString, characterCount, collationOf, comparisonCollation } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BOOLEAN } from '../../values/type.js';
import { apply, type Chapter, define, type Typed } from '../define.js';
import { rememberLast } from '../memo.js';
import { type Fold, foldOf } from '../strings/fold.js';
import { withinTimeLimit } from '../time-limit.js';
import type { Call } from '../types.js';

/** Literal texts, with one `_` between each and the next. */
type Segment = string[];

const NO_MATCH = -1;
const MAX_PATTERN_LENGTH = 1_000_000;
/** A match takes at most as many steps as the lengths of text and pattern multiplied. */
const QUICK_STEPS = 10_000_000;

export const LIKE: Chapter = { like: define(2, 3, compileLike) };

/** The literal text with which every match of the pattern starts. */
export function likePrefix(pattern: string, escape: string): string {
  return segmentsOf(pattern, escape)[0][0];
}

/** An empty `escape` means that there is none. */
export function likeMatcher(pattern: string, escape: string, fold: Fold): (text: string) => boolean {
  if (characterCount(escape) > 1) throw wrongArguments('ESCAPE');
  const [first, ...middle] = segmentsOf(pattern, escape).map((segment) => segment.map(fold));
  const last = middle.pop();
  const lastCharacters = last ? characterCount(last.join('_')) : 0;
  const matches = (text: string) => {
    let offset = matchAt(text, 0, first);
    if (!last) return offset === text.length;
    for (let i = 0; i < middle.length && offset !== NO_MATCH; i++) offset = matchFrom(text, offset, middle[i]);
    if (offset === NO_MATCH) return false;
    const start = offsetOfLast(text, lastCharacters);
    return start >= offset && matchAt(text, start, last) === text.length;
  };
  return (text) =>
    text.length * pattern.length <= QUICK_STEPS
      ? matches(fold(text))
      : withinTimeLimit(matches.bind(undefined, fold(text)));
}

function compileLike({ args, mode }: Call): Operand {
  const { collation } = comparisonCollation([args[0].type, args[1].type], 'like');
  const [subject, pattern, escape]: Typed<string>[] = args.map((argument) => asString(argument, collation));
  const fold = foldOf(collationOf(collation));
  const matcher = rememberLast((text, escapeCharacter) => likeMatcher(text, escapeCharacter, fold));
  const usualEscape = mode.noBackslashEscapes ? '' : '\\';
  if (args.length === 2)
    return apply([subject, pattern], BOOLEAN, (text, like) => Number(matcher(like, usualEscape)(text)));
  return apply([subject, pattern], BOOLEAN, (text, like, frame) => {
    if (!args[2].constant) throw wrongArguments('ESCAPE');
    return Number(matcher(like, (escape.evaluate([], frame) as string | null) ?? usualEscape)(text));
  });
}

function segmentsOf(pattern: string, escape: string): Segment[] {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw wrongArguments(`LIKE: a pattern may have ${MAX_PATTERN_LENGTH} characters`);
  const characters = Array.from(pattern);
  let segment: Segment = [''];
  const segments = [segment];
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i];
    if (character === escape && i + 1 < characters.length) segment[segment.length - 1] += characters[++i];
    else if (character === '%') segments.push((segment = ['']));
    else if (character === '_') segment.push('');
    else segment[segment.length - 1] += character;
  }
  return segments;
}

/** Where the segment ends, if it starts at `start`. */
function matchAt(text: string, start: number, segment: Segment): number {
  let offset = start;
  for (let i = 0; i < segment.length; i++) {
    if (i > 0) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
    if (offset > text.length || !text.startsWith(segment[i], offset)) return NO_MATCH;
    offset += segment[i].length;
  }
  return offset;
}

/** Where the leftmost match from `from` on ends. */
function matchFrom(text: string, from: number, segment: Segment): number {
  const [lead] = segment;
  for (let start = text.indexOf(lead, from); start >= 0; start = text.indexOf(lead, start + 1)) {
    const end = matchAt(text, start, segment);
    if (end !== NO_MATCH || start === text.length) return end;
  }
  return NO_MATCH;
}

/** Negative if the text has fewer characters. */
function offsetOfLast(text: string, characters: number): number {
  let offset = text.length;
  for (let i = 0; i < characters; i++) offset -= (text.codePointAt(offset - 2) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}
