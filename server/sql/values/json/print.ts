/** JSON text as MySQL prints it. */
import { Decimal } from '../decimal.js';
import { formatDouble } from '../float.js';
import { type JsonNode, JsonOpaque, sortedEntries } from './node.js';

/** The protocol's codes for VARCHAR and BIT, by which MySQL labels bytes. */
const BYTE_LABELS = { blob: 'type15', bit: 'type16' };

export function printJson(node: JsonNode): string {
  if (typeof node === 'string') return quoteJson(node);
  if (typeof node === 'number') return formatDouble(node).replace(/^-?\d+$/, '$&.0');
  if (typeof node !== 'object' || node === null || node instanceof Decimal) return String(node);
  if (node instanceof JsonOpaque) return quoteJson(opaqueText(node));
  if (Array.isArray(node)) return `[${node.map(printJson).join(', ')}]`;
  const members = sortedEntries(node).map(([key, value]) => `${quoteJson(key)}: ${printJson(value)}`);
  return `{${members.join(', ')}}`;
}

export function quoteJson(text: string): string {
  return JSON.stringify(text);
}

function opaqueText({ kind, text }: JsonOpaque): string {
  if (kind !== 'blob' && kind !== 'bit') return text;
  return `base64:${BYTE_LABELS[kind]}:${Buffer.from(text, 'latin1').toString('base64')}`;
}
