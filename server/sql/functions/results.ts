/** The types that functions return, and the bound on the size of what they return. */
import { constants } from 'node:buffer';
import type { Frame } from '../context.js';
import { resultTooLarge } from '../errors/functions.js';
import { reserveHeap } from '../heap.js';
import { COERCIBILITY, displayLength, stringType } from '../values/index.js';
import type { IntegerType, SqlType } from '../values/type.js';
import type { Site } from './define.js';

/** The length of a result that only `max_allowed_packet` bounds. */
export const UNBOUNDED_LENGTH = 2 ** 24;

const BIGINT_DIGITS = 19;
const LEAST_PACKET_BYTES = 1024;

/** A number of characters, or how it follows from the lengths of the arguments. */
type Length = number | ((lengths: number[], site: Site) => number);

export function integerType(digits: number, unsigned = false): IntegerType {
  const type = { kind: 'integer', bytes: 8, unsigned } as const;
  return digits >= BIGINT_DIGITS ? type : { ...type, width: digits };
}

/** Text in the collation of the text arguments; unless told, as long as the first argument. */
export function sameText(length: Length = ([first]) => first): (site: Site) => SqlType {
  return (site) =>
    stringType(lengthAt(length, site), site.shared.name, Math.min(site.coercibility, COERCIBILITY.coercible));
}

/** Text in the connection's collation. */
export function newText(length: Length): (site: Site) => SqlType {
  return (site) => stringType(lengthAt(length, site), site.collation, COERCIBILITY.coercible);
}

export function newBytes(length: Length): (site: Site) => SqlType {
  return (site) => stringType(lengthAt(length, site), 'binary', COERCIBILITY.coercible);
}

/** Text that the server makes about itself. */
export function systemText(length: number): SqlType {
  return stringType(length, 'utf8mb3_general_ci', COERCIBILITY.sysconst);
}

export function packetLimitBytes(frame: Frame): number {
  return Math.min(Number(frame.session.variable('max_allowed_packet')), constants.MAX_STRING_LENGTH);
}

/** Ask before building a result: one that is too large is NULL, with a warning. */
export function fitsPacket(sizeBytes: number, frame: Frame, name: string): boolean {
  if (sizeBytes <= LEAST_PACKET_BYTES) return true;
  const fits = sizeBytes <= packetLimitBytes(frame);
  if (fits) reserveHeap(sizeBytes);
  else frame.complain(resultTooLarge(name, packetLimitBytes(frame)));
  return fits;
}

function lengthAt(length: Length, site: Site): number {
  if (typeof length === 'number') return length;
  const lengths = site.args.map((argument) => displayLength(argument.type));
  return Math.max(0, Math.min(Math.ceil(length(lengths, site)), 2 ** 32 - 1));
}
