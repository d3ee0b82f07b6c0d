/**
 * Searching under a collation. Folding replaces each character by one that stands for all that weigh the same, so a plain
 * search of folded texts finds what the collation takes as equal, at the same offsets as in the originals.
 */
import { type Collation, isAscii } from '../../values/index.js';

export type Fold = (text: string) => string;

const folds = new Map<Collation, Fold>();

export function foldOf(collation: Collation): Fold {
  let fold = folds.get(collation);
  if (!fold) folds.set(collation, (fold = buildFold(collation)));
  return fold;
}

function buildFold(collation: Collation): Fold {
  if (collation.name === 'binary' || collation.name.endsWith('_bin')) return (text) => text;

  const foldAscii: Fold = collation.weigh('a') === collation.weigh('A') ? (text) => text.toLowerCase() : (text) => text;
  const classOf = (character: string) => character.length + collation.weigh(character);
  // Unicode bounds the number of classes.
  const representatives = new Map<string, string>();
  for (let code = 0x20; code < 0x7f; code++) {
    const character = foldAscii(String.fromCharCode(code));
    representatives.set(classOf(character), character);
  }
  const represent = (character: string) => {
    if (character < '\x80') return foldAscii(character);
    const key = classOf(character);
    if (!representatives.has(key)) representatives.set(key, character);
    return representatives.get(key) as string;
  };
  return (text) => (isAscii(text) ? foldAscii(text) : text.replace(/[A-Z]|[^\0-\x7f]/gu, represent));
}
