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
  /** By UTF-16 unit, and 0 until it is first met. */
  const folded = new Uint16Array(0x10000);
  return (text) => {
    if (isAscii(text)) return foldAscii(text);
    const units = Buffer.allocUnsafe(2 * text.length);
    for (let at = 0; at < text.length; at++) {
      const code = text.codePointAt(at) as number;
      if (code > 0xffff) units.write(represent(text.slice(at, at + 2)), 2 * at++, 'utf16le');
      else units.writeUInt16LE((folded[code] ||= represent(text[at]).charCodeAt(0)), 2 * at);
    }
    return units.toString('utf16le');
  };
}
