/** InnoDB's ranking: for each term, how often the row has it, times the square of how rare it is in the table. */
import type { Key } from '../../../engine/index.js';
import type { Search, Term } from './search.js';

/** What a term that every row has is worth: next to nothing, but still a match. */
const COMMON_RARITY = Math.log10(1.0001);
const ADJUSTMENTS = { '>': 1, '<': -1, '~': -1, '+': 0, '-': 0 };

export function rarity(tableRows: number, matchingRows: number): number {
  return matchingRows >= tableRows ? COMMON_RARITY : Math.log10(tableRows / Math.max(1, matchingRows));
}

export interface Document {
  /** For each column, the keys of its words in order. */
  readonly columns: readonly (readonly Key[])[];
  /** How often it has the term, and how rare that is. */
  measure(term: Term): { readonly count: number; readonly rarity: number };
  keyOf(word: string): Key;
}

/** `undefined` if the document does not match. */
export function relevance(search: Search, document: Document): number | undefined {
  if (search.kind === 'term') return weight(search.term, document);
  if (search.kind === 'phrase') {
    const keys = search.words.map((word) => document.keyOf(word));
    const isThere = document.columns.some((words) =>
      words.some((_, start) => keys.every((key, i) => words[start + i] === key)),
    );
    return isThere ? search.terms.reduce((sum, term) => sum + (weight(term, document) ?? 0), 0) : undefined;
  }

  let total = 0;
  let matches = false;
  for (const part of search.parts) {
    const { operator } = part;
    const score = relevance(part, document);
    if (operator === (score === undefined ? '+' : '-')) return undefined;
    if (score === undefined) continue;
    total += score + (operator ? ADJUSTMENTS[operator] : 0);
    matches ||= operator !== '~';
  }
  return matches ? total : undefined;
}

function weight(term: Term, document: Document): number | undefined {
  const { count, rarity } = document.measure(term);
  return count > 0 ? count * rarity ** 2 : undefined;
}
