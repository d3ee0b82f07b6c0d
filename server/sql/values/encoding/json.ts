/** JSON documents as they are stored. Text would forget which values are decimals, dates and bytes. */
import { Decimal } from '../decimal.js';
import { type JsonNode, type JsonObject, JsonOpaque, sortedEntries } from '../json/node.js';
import type { ByteReader, ByteWriter } from './bytes.js';

const TAG = {
  null: 0,
  false: 1,
  true: 2,
  string: 3,
  integer: 4,
  double: 5,
  decimal: 6,
  array: 7,
  object: 8,
  opaque: 9,
};
const OPAQUE_KINDS = ['date', 'time', 'datetime', 'blob', 'bit'] as const;

export function writeJson(writer: ByteWriter, node: JsonNode): void {
  if (node === null || typeof node === 'boolean') {
    writer.byte(TAG[`${node}`]);
  } else if (typeof node === 'string') {
    writer.byte(TAG.string);
    writer.text(node, 'utf8');
  } else if (typeof node === 'bigint') {
    writer.byte(TAG.integer);
    writer.integer(node);
  } else if (typeof node === 'number') {
    writer.byte(TAG.double);
    writer.double(node);
  } else if (node instanceof Decimal) {
    writer.byte(TAG.decimal);
    writer.integer(node.unscaled);
    writer.varint(node.scale);
  } else if (node instanceof JsonOpaque) {
    writer.byte(TAG.opaque);
    writer.byte(OPAQUE_KINDS.indexOf(node.kind));
    writer.text(node.text, 'latin1');
  } else if (Array.isArray(node)) {
    writer.byte(TAG.array);
    writer.varint(node.length);
    for (const item of node) writeJson(writer, item);
  } else {
    writer.byte(TAG.object);
    writer.varint(node.size);
    for (const [key, value] of sortedEntries(node)) {
      writer.text(key, 'utf8');
      writeJson(writer, value);
    }
  }
}

export function readJson(reader: ByteReader): JsonNode {
  const tag = reader.byte();
  switch (tag) {
    case TAG.string:
      return reader.text('utf8');
    case TAG.integer:
      return BigInt(reader.integer());
    case TAG.double:
      return reader.double();
    case TAG.decimal:
      return new Decimal(reader.integer(), reader.varint());
    case TAG.opaque:
      return new JsonOpaque(OPAQUE_KINDS[reader.byte()], reader.text('latin1'));
    case TAG.array:
      return Array.from({ length: reader.varint() }, () => readJson(reader));
    case TAG.object: {
      const members: JsonObject = new Map();
      for (let count = reader.varint(); count > 0; count--) members.set(reader.text('utf8'), readJson(reader));
      return members;
    }
    default:
      return tag === TAG.null ? null : tag === TAG.true;
  }
}
