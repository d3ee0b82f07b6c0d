/** What counts as a word. The rules are InnoDB's defaults, and are part of the stored format. */
const MIN_LENGTH = 3;
const MAX_LENGTH = 84;

const STOPWORDS = new Set(
  'about are com for from how that the this was what when where who will with und www'.split(' '),
);

export const WORD = /[\p{L}\p{M}\p{N}_]+/gu;

/** All of them, in order and in lower case. */
export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(WORD) ?? [];
}

export function isIndexed(word: string): boolean {
  return word.length >= MIN_LENGTH && word.length <= MAX_LENGTH && !STOPWORDS.has(word);
}
