/** The text of AGAINST, as a tree. A natural-language search is a group of optional words and phrases. */
import { notSupported } from '../errors/define.js';
import { syntaxError } from '../errors/syntax.js';
import { isIndexed, WORD, wordsOf } from './words.js';

const MAX_DEPTH = 32;
const BOOLEAN_TOKEN = new RegExp(`"[^"]*"?|${WORD.source}\\*?|[-+<>~()@]`, 'gu');
const NATURAL_TOKEN = new RegExp(`"[^"]*"|${WORD.source}`, 'gu');

export interface Term {
  readonly word: string;
  /** It stands for every word that starts with it. */
  readonly isPrefix: boolean;
}

export type Operator = '+' | '-' | '<' | '>' | '~';

export type Search = { readonly operator?: Operator } & (
  | { readonly kind: 'term'; readonly term: Term }
  | { readonly kind: 'phrase'; readonly words: readonly string[]; readonly terms: readonly Term[] }
  | { readonly kind: 'group'; readonly parts: readonly Search[] }
);

export function parseSearch(text: string, mode: 'natural' | 'boolean'): Search {
  const tokens = (text.toLowerCase().match(mode === 'boolean' ? BOOLEAN_TOKEN : NATURAL_TOKEN) ?? []).reverse();
  const fail = () => syntaxError(text.slice(0, 80), 1);

  function group(depth: number): Search {
    const parts: Search[] = [];
    for (let token = tokens.pop(); token !== (depth === 0 ? undefined : ')'); token = tokens.pop()) {
      const operator = token && '+-<>~'.includes(token) ? (token as Operator) : undefined;
      const operand = operator ? tokens.pop() : token;
      if (operand === '@') throw notSupported('@distance in a full-text search');
      if (operand === undefined || '+-<>~)'.includes(operand) || depth > MAX_DEPTH) throw fail();
      const part = operand === '(' ? group(depth + 1) : wordOrPhrase(operand);
      if (part) parts.push({ ...part, operator });
    }
    return { kind: 'group', parts };
  }
  return group(0);
}

/** A word that is not indexed is left out of the search, unless it is a prefix. */
function wordOrPhrase(token: string): Search | undefined {
  const words = wordsOf(token);
  const isPrefix = token.endsWith('*') && !token.startsWith('"');
  const terms = words.filter((word) => isPrefix || isIndexed(word)).map((word) => ({ word, isPrefix }));
  if (terms.length === 0) return undefined;
  return words.length === 1 ? { kind: 'term', term: terms[0] } : { kind: 'phrase', words, terms };
}

export function termsOf(search: Search): Term[] {
  return search.kind === 'group'
    ? search.parts.flatMap(termsOf)
    : search.kind === 'term'
      ? [search.term]
      : [...search.terms];
}
