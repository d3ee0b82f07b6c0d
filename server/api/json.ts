/** JSON whose numbers keep their digits, both ways. */
import * as lossless from 'lossless-json';
import { invalid } from './errors.js';

let hasMetExact = false;

/** A number that a double cannot hold. */
export class Exact {
  constructor(readonly digits: string) {}

  toJSON(): string {
    hasMetExact = true;
    return this.digits;
  }

  toString(): string {
    return this.digits;
  }
}

export type Json = null | boolean | number | string | Exact | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [name: string]: Json;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Exact);
}

/** A double holds any number of up to 15 digits. */
const MAY_BE_INEXACT = /\d[\d.]{15}|\de[+-]?\d{3}/i;

export function parseJson(text: string): Json {
  try {
    const plain = JSON.parse(text) as Json;
    // The exact parser would take such a member for the object's prototype, and lose it.
    if (!MAY_BE_INEXACT.test(text)) return plain;
    if (hasPrototypeMember(plain)) throw new Error('a member named __proto__ cannot stand beside long numbers');
    const parseNumber = (digits: string) => (lossless.isSafeNumber(digits) ? Number(digits) : new Exact(digits));
    return lossless.parse(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue }) as Json;
  } catch (error) {
    throw invalid(`That is not JSON: ${(error as Error).message}`);
  }
}

function hasPrototypeMember(value: Json): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.hasOwn(value, '__proto__') || Object.values(value).some(hasPrototypeMember);
}

/** The start of a text, for keeping. A slice would keep the whole text alive. */
export function clipped(text: string, length: number): string {
  return Buffer.from(text.slice(0, length)).toString();
}

/** Nearly everything goes through the native printer, which cannot print an `Exact` as a number. */
export function printJson(value: unknown): string {
  hasMetExact = false;
  const text = JSON.stringify(value);
  if (!hasMetExact) return text;
  const exact = { test: (each: unknown) => each instanceof Exact, stringify: String };
  return lossless.stringify(value, undefined, undefined, [exact]) ?? 'null';
}
