/** The tree of a JSON document. Nodes are shared between values, so nothing changes one in place. */
import { Decimal } from '../decimal.js';

/** An integer is a `bigint` and a double is a `number`, for MySQL tells `1` from `1.0`. */
export type JsonNode = null | boolean | string | bigint | number | Decimal | JsonOpaque | JsonNode[] | JsonObject;

/** Its own order means nothing: see `sortedEntries`. */
export type JsonObject = Map<string, JsonNode>;

export const MAX_JSON_DEPTH = 100;
/** A document is parsed, printed and copied in one go, while other clients wait. */
export const MAX_JSON_VALUES = 2_000_000;

/** A SQL value that JSON has no type for. */
export class JsonOpaque {
  constructor(
    readonly kind: 'date' | 'time' | 'datetime' | 'blob' | 'bit',
    /** A date or time as it prints; otherwise bytes. */
    readonly text: string,
  ) {}
}

/** In MySQL's order: shorter keys first, then by their bytes. */
export function sortedEntries(object: JsonObject): [string, JsonNode][] {
  return [...object].sort(([a], [b]) => Buffer.byteLength(a) - Buffer.byteLength(b) || (a < b ? -1 : 1));
}

/** As JSON_TYPE() gives it. */
export function jsonTypeName(node: JsonNode): string {
  if (node === null) return 'NULL';
  if (typeof node === 'boolean') return 'BOOLEAN';
  if (typeof node === 'string') return 'STRING';
  if (typeof node === 'number') return 'DOUBLE';
  if (typeof node === 'bigint') return node >= 2n ** 63n ? 'UNSIGNED INTEGER' : 'INTEGER';
  if (node instanceof Decimal) return 'DECIMAL';
  if (node instanceof JsonOpaque) return node.kind.toUpperCase();
  return Array.isArray(node) ? 'ARRAY' : 'OBJECT';
}
