/** An ENUM or SET value is its text. Its number, by which it sorts and is stored, comes from the type. */
import { type Integer, normalizeInteger } from './integer.js';
import type { EnumType } from './type.js';

export interface MemberNumbering {
  numberOf(text: string): Integer;
  textOf(number: Integer): string;
}

/** An ENUM counts from 1, and its 0 is the empty text that a bad value becomes. A SET has a bit for each member. */
export function memberNumbering({ kind, members }: EnumType): MemberNumbering {
  const positions = new Map(members.map((member, position) => [member, position]));
  if (kind === 'enum') {
    return {
      numberOf: (text) => (positions.get(text) ?? -1) + 1,
      textOf: (number) => members[Number(number) - 1] ?? '',
    };
  }
  const bitOf = (member: string) => {
    const position = positions.get(member);
    return position === undefined ? 0n : 1n << BigInt(position);
  };
  return {
    numberOf: (text) => (text === '' ? 0 : normalizeInteger(text.split(',').reduce((bits, m) => bits | bitOf(m), 0n))),
    textOf: (number) => members.filter((_, position) => (BigInt(number) >> BigInt(position)) & 1n).join(),
  };
}
