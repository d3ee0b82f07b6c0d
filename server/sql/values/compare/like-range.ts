/** The part of an index in which LIKE can find a match. */
import { type Collation, collationOf } from '../text/collation.js';
import type { SqlType } from '../type.js';

/** How far along the code points to look for a character's neighbours in the collation. */
const SEARCH_DISTANCE = 48;
/** Sorts after the digits and the Latin letters in the Unicode collations, where no near code point follows `z`. */
const AFTER_LATIN = 'þ';

/**
 * Inclusive bounds around every value that starts with `prefix`. They are the prefix with its last character changed
 * for a lighter and a heavier one, so what follows the prefix does not matter.
 */
export function likeRange(columnType: SqlType, prefix: string): { low: string; high: string } | undefined {
  if (columnType.kind !== 'string') return undefined;
  const collation = collationOf(columnType.collation);
  const characters = Array.from(prefix);
  for (let last = characters.pop(); last !== undefined; last = characters.pop()) {
    const { lighter, heavier } = neighbours(last, collation);
    const stem = characters.join('');
    // Under PAD SPACE, the prefix followed by a tab comes before the prefix itself.
    const low = collation.padSpace ? lighter?.concat(AFTER_LATIN) : last;
    if (low !== undefined && heavier !== undefined) return { low: stem + low, high: stem + heavier };
  }
  return undefined;
}

function neighbours(character: string, collation: Collation): { lighter?: string; heavier?: string } {
  const weight = collation.weigh(character);
  const codePoint = character.codePointAt(0) as number;
  const last = Math.min(codePoint + SEARCH_DISTANCE, collation.name === 'binary' ? 0xff : 0x10ffff);
  const candidates = [AFTER_LATIN];
  for (let near = Math.max(codePoint - SEARCH_DISTANCE, 0); near <= last; near++) {
    if (near < 0xd800 || near > 0xdfff) candidates.push(String.fromCodePoint(near));
  }
  let lighter: string | undefined;
  let heavier: string | undefined;
  for (const candidate of candidates) {
    const other = collation.weigh(candidate);
    if (other.startsWith(weight) || weight.startsWith(other)) continue;
    if (other < weight && (lighter === undefined || other > collation.weigh(lighter))) lighter = candidate;
    if (other > weight && (heavier === undefined || other < collation.weigh(heavier))) heavier = candidate;
  }
  return { lighter, heavier };
}
