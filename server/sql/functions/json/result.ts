/** The documents that functions make are bounded in depth and in size, like those that are parsed. */
import type { Frame } from '../../context.js';
import { jsonTooLarge } from '../../errors/limits.js';
import { jsonTooDeep } from '../../errors/values.js';
import { Json, type JsonNode, MAX_JSON_DEPTH, MAX_JSON_VALUES, stringType, COERCIBILITY } from '../../values/index.js';
import { fitsPacket, packetLimitBytes, UNBOUNDED_LENGTH } from '../results.js';

export const JSON_TEXT = stringType(UNBOUNDED_LENGTH, 'utf8mb4_bin', COERCIBILITY.coercible);

const NODE_BYTES = 3;

/** NULL, with a warning, if it is too large. */
export function boundedJson(root: JsonNode, frame: Frame, name: string): Json | null {
  const limitBytes = packetLimitBytes(frame);
  let sizeBytes = 0;
  let values = 0;
  const measure = (node: JsonNode, depth: number) => {
    if (++values > MAX_JSON_VALUES) throw jsonTooLarge(MAX_JSON_VALUES);
    sizeBytes += NODE_BYTES + (typeof node === 'string' ? node.length : 0);
    if (!isContainer(node) || sizeBytes > limitBytes) return;
    if (depth > MAX_JSON_DEPTH) throw jsonTooDeep();
    for (const [key, child] of node.entries()) {
      if (typeof key === 'string') sizeBytes += key.length;
      measure(child, depth + 1);
    }
  };
  measure(root, 1);
  return fitsPacket(sizeBytes, frame, name) ? new Json(root) : null;
}

export function isContainer(node: JsonNode): node is JsonNode[] | Map<string, JsonNode> {
  return Array.isArray(node) || node instanceof Map;
}

/** Where an array is wanted, anything else stands for an array of itself. */
export function cellsOf(node: JsonNode): JsonNode[] {
  return Array.isArray(node) ? node : [node];
}
