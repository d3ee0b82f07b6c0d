/**
 * The values of placeholders. Their types say nothing of the value's own size, and each type is one shared object, so
 * that a plan fits many values and is found by comparing pointers.
 */
import { malformedPacket } from '../sql/errors/connection.js';
import { Decimal, decimalType, stringType } from '../sql/values/index.js';
import type { TypedValue } from '../sql/values/operand.js';
import { BIGINT, DOUBLE, NULL_TYPE, UNSIGNED_BIGINT, type CollationName, type SqlType } from '../sql/values/type.js';

const LITERAL_COERCIBILITY = 4;
const SHORT_TEXT_LENGTH = 16_383;
const LONG_TEXT_LENGTH = 2 ** 32 - 1;
const MAX_PRECISION = 65;
const MAX_SCALE = 30;
const MAX_SIGNED = 2n ** 63n - 1n;

const DECIMAL_TYPES = Array.from({ length: MAX_SCALE + 1 }, (_, scale) => decimalType(MAX_PRECISION, scale));
const textTypes = new Map<CollationName, { readonly short: SqlType; readonly long: SqlType }>();

export const NULL_PARAMETER: TypedValue = { type: NULL_TYPE, value: null };

export function integerParameter(value: number | bigint): TypedValue {
  return { type: typeof value === 'bigint' && value > MAX_SIGNED ? UNSIGNED_BIGINT : BIGINT, value };
}

export function doubleParameter(value: number): TypedValue {
  return Number.isFinite(value) ? { type: DOUBLE, value } : NULL_PARAMETER;
}

export function decimalParameter(text: string): TypedValue {
  const parsed = text.length <= 2 * MAX_PRECISION ? Decimal.parse(text) : undefined;
  if (!parsed) throw malformedPacket();
  const value = parsed.scale > MAX_SCALE ? parsed.round(MAX_SCALE) : parsed;
  return { type: DECIMAL_TYPES[value.scale], value };
}

export function textParameter(value: string, collation: CollationName): TypedValue {
  const { short, long } = textTypesOf(collation);
  return { type: value.length <= SHORT_TEXT_LENGTH ? short : long, value };
}

/** Stands for a placeholder while a statement is prepared. As in MySQL, it passes for text. */
export function unboundParameter(collation: CollationName): TypedValue {
  return { type: textTypesOf(collation).short, value: null };
}

function textTypesOf(collation: CollationName) {
  let types = textTypes.get(collation);
  if (!types) {
    const ofLength = (length: number) => stringType(length, collation, LITERAL_COERCIBILITY);
    textTypes.set(collation, (types = { short: ofLength(SHORT_TEXT_LENGTH), long: ofLength(LONG_TEXT_LENGTH) }));
  }
  return types;
}
