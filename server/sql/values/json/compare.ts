/** The order of JSON values: first by type, with all numbers as one type, and then by content. */
import { Decimal } from '../decimal.js';
import { normalizeInteger } from '../integer.js';
import { parseTime } from '../temporal/parse.js';
import { compareCodePoints } from '../text/characters.js';
import { type JsonNode, type JsonObject, JsonOpaque, sortedEntries } from './node.js';

type JsonNumber = number | bigint | Decimal;

const RANKS = { null: 0, number: 1, string: 2, object: 3, array: 4, boolean: 5 };
const OPAQUE_RANKS = { date: 6, time: 7, datetime: 8, bit: 9, blob: 10 };

export function compareJson(a: JsonNode, b: JsonNode): number {
  const byType = rankOf(a) - rankOf(b);
  if (byType !== 0 || a === null) return byType;
  if (typeof a === 'boolean') return Number(a) - Number(b);
  if (typeof a === 'string') return compareCodePoints(a, b as string);
  if (isNumber(a)) return compareNumbers(a, b as JsonNumber);
  if (a instanceof JsonOpaque) return compareOpaque(a, b as JsonOpaque);
  if (Array.isArray(a)) return compareArrays(a, b as JsonNode[]);
  return a.size - (b as JsonObject).size || compareArrays(sortedEntries(a), sortedEntries(b as JsonObject));
}

/** A text that two values share exactly when they compare as equal. */
export function jsonIdentity(node: JsonNode): string {
  if (isNumber(node)) return exactText(node);
  if (node instanceof JsonOpaque) return node.kind + JSON.stringify(node.text);
  if (Array.isArray(node)) return `[${node.map(jsonIdentity).join()}]`;
  return node instanceof Map ? `{${jsonIdentity(sortedEntries(node))}}` : JSON.stringify(node);
}

function isNumber(node: JsonNode): node is JsonNumber {
  return typeof node === 'number' || typeof node === 'bigint' || node instanceof Decimal;
}

function rankOf(node: JsonNode): number {
  if (node === null) return RANKS.null;
  if (isNumber(node)) return RANKS.number;
  if (typeof node === 'string') return RANKS.string;
  if (typeof node === 'boolean') return RANKS.boolean;
  if (node instanceof JsonOpaque) return OPAQUE_RANKS[node.kind];
  return Array.isArray(node) ? RANKS.array : RANKS.object;
}

function compareNumbers(a: JsonNumber, b: JsonNumber): number {
  const difference = approximate(a) - approximate(b);
  return difference === 0 ? exact(a).compare(exact(b)) : difference;
}

function approximate(value: JsonNumber): number {
  return value instanceof Decimal ? value.toNumber() : Number(value);
}

function exact(value: JsonNumber): Decimal {
  if (value instanceof Decimal) return value;
  return typeof value === 'bigint' ? Decimal.fromInteger(normalizeInteger(value)) : Decimal.fromDouble(value);
}

// The double tells apart the values that are too small for a decimal.
function exactText(value: JsonNumber): string {
  return `${approximate(value)}=${exact(value).trimmed().toString()}`;
}

function compareOpaque(a: JsonOpaque, b: JsonOpaque): number {
  if (a.kind !== 'time') return compareCodePoints(a.text, b.text);
  return (parseTime(a.text)?.value ?? 0) - (parseTime(b.text)?.value ?? 0);
}

function compareArrays(a: readonly JsonNode[], b: readonly JsonNode[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareJson(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
