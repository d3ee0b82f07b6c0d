/** Classes of UTF-16 code units. Each test is false for the NaN that lies past the end of a string. */

export const code = (character: string): number => character.charCodeAt(0);

export const isDigit = (unit: number): boolean => unit >= 0x30 && unit <= 0x39;

export const isSpace = (unit: number): boolean => unit === 0x20 || (unit >= 0x09 && unit <= 0x0d);

const isLetter = (unit: number): boolean => (unit >= 0x61 && unit <= 0x7a) || (unit >= 0x41 && unit <= 0x5a);

/** Letters, digits, `_`, `$` and everything beyond ASCII. */
export const isWordPart = (unit: number): boolean =>
  isLetter(unit) || isDigit(unit) || unit === 0x5f || unit === 0x24 || unit >= 0x80;
