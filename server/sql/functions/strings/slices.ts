/** Taking strings apart. Positions count characters from 1; a binary string's characters are its bytes. */
import { characterCount, firstCharacters } from '../../values/index.js';
import { type Chapter, scalar, type Site } from '../define.js';
import { count, knownCount, optional, text } from '../parameters.js';
import { sameText } from '../results.js';

const substring = scalar([text, count, optional(count, Infinity)], noLongerThan(2), (value, position, length) => {
  const skipped = position < 0 ? characterCount(value) + position : position - 1;
  return skipped < 0 || length <= 0 ? '' : firstCharacters(afterCharacters(value, skipped), length);
});

export const SLICES: Chapter = {
  substring,
  substr: substring,
  mid: substring,
  left: scalar([text, count], noLongerThan(1), (value, length) => firstCharacters(value, Math.max(length, 0))),
  right: scalar([text, count], noLongerThan(1), (value, length) =>
    afterCharacters(value, Math.max(characterCount(value) - length, 0)),
  ),
  substring_index: scalar([text, text, count], sameText(), (value, delimiter, occurrences) => {
    if (delimiter === '' || occurrences === 0) return '';
    const wanted = occurrences > 0 ? occurrences : countOccurrences(value, delimiter) + occurrences + 1;
    const found = offsetOfNth(value, delimiter, wanted);
    if (found < 0) return value;
    return occurrences > 0 ? value.slice(0, found) : value.slice(found + delimiter.length);
  }),
  ltrim: scalar([text], sameText(), (value) => trimStart(value, ' ')),
  rtrim: scalar([text], sameText(), (value) => trimEnd(value, ' ')),
  trim: scalar([text, optional(text, ' ')], sameText(), (value, padding, _frame, { keyword: side }) => {
    if (padding === '') return value;
    const rest = side === 'trailing' ? value : trimStart(value, padding);
    return side === 'leading' ? rest : trimEnd(rest, padding);
  }),
};

export function afterCharacters(value: string, skipped: number): string {
  return value.slice(firstCharacters(value, skipped).length);
}

/** From the left, without overlaps. `part` is not empty. */
export function countOccurrences(value: string, part: string): number {
  let total = 0;
  for (let found = value.indexOf(part); found >= 0; found = value.indexOf(part, found + part.length)) total++;
  return total;
}

/** Negative if there is no such occurrence. */
function offsetOfNth(value: string, part: string, wanted: number): number {
  let found = wanted < 1 ? -1 : value.indexOf(part);
  for (let seen = 1; seen < wanted && found >= 0; seen++) found = value.indexOf(part, found + part.length);
  return found;
}

function noLongerThan(position: number) {
  return sameText(([length], { args }: Site) => Math.min(length, knownCount(args.at(position)) ?? length));
}

function trimStart(value: string, padding: string): string {
  let start = 0;
  while (value.startsWith(padding, start)) start += padding.length;
  return value.slice(start);
}

function trimEnd(value: string, padding: string): string {
  let end = value.length;
  while (value.endsWith(padding, end)) end -= padding.length;
  return value.slice(0, end);
}
