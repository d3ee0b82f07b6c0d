/** Making documents from values, and merging documents. */
import { nullJsonKey, wrongParameterCount } from '../../errors/functions.js';
import type { JsonNode } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { JSON_TYPE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { type Chapter, define } from '../define.js';
import { word } from '../parameters.js';
import type { Call } from '../types.js';
import { asDocument, asJsonValue, nodeOf } from './arguments.js';
import { boundedJson, cellsOf } from './result.js';

const mergePreserving = merging((documents) =>
  documents.includes(null) ? undefined : documents.map(nodeOf).reduce(preserve),
);

export const JSON_BUILD: Chapter = {
  json_array: define(0, Infinity, (call) => building(call, call.args.map(asJsonValue), (values) => values.map(nodeOf))),
  json_object: define(0, Infinity, (call) => {
    if (call.args.length % 2 !== 0) throw wrongParameterCount(call.name);
    return building(
      call,
      call.args.map((argument, position) => (position % 2 === 0 ? word.read(argument) : asJsonValue(argument))),
      objectOf,
    );
  }),
  json_merge: mergePreserving,
  json_merge_preserve: mergePreserving,
  json_merge_patch: merging((documents) =>
    documents.map((value) => (value === null ? undefined : nodeOf(value))).reduce(patchUnknown),
  ),
};

/** `build` gives undefined for SQL's NULL. */
function building(
  { name }: Call,
  operands: readonly Operand[],
  build: (values: Value[]) => JsonNode | undefined,
): Operand {
  return {
    type: JSON_TYPE,
    nullable: true,
    evaluate(row, frame) {
      const node = build(operands.map((operand) => operand.evaluate(row, frame)));
      return node === undefined ? null : boundedJson(node, frame, name);
    },
  };
}

function merging(merge: (documents: Value[]) => JsonNode | undefined) {
  return define(2, Infinity, (call) =>
    building(
      call,
      call.args.map((argument, index) => asDocument(argument, index + 1, call.name)),
      merge,
    ),
  );
}

function objectOf(keysAndValues: readonly Value[]): JsonNode {
  const members = new Map<string, JsonNode>();
  for (let i = 0; i < keysAndValues.length; i += 2) {
    if (keysAndValues[i] === null) throw nullJsonKey();
    members.set(keysAndValues[i] as string, nodeOf(keysAndValues[i + 1]));
  }
  return members;
}

function preserve(a: JsonNode, b: JsonNode): JsonNode {
  if (!(a instanceof Map && b instanceof Map)) return cellsOf(a).concat(cellsOf(b));
  const merged = new Map(a);
  for (const [key, member] of b) {
    const earlier = a.get(key);
    merged.set(key, earlier === undefined ? member : preserve(earlier, member));
  }
  return merged;
}

/** A patch that is no object replaces its target, even an unknown one. */
function patchUnknown(target: JsonNode | undefined, changes: JsonNode | undefined): JsonNode | undefined {
  if (!(changes instanceof Map)) return changes;
  return target === undefined ? undefined : patch(target, changes);
}

/** RFC 7396. */
function patch(target: JsonNode, changes: JsonNode): JsonNode {
  if (!(changes instanceof Map)) return changes;
  const patched = new Map(target instanceof Map ? target : undefined);
  for (const [key, change] of changes) {
    if (change === null) patched.delete(key);
    else patched.set(key, patch(patched.get(key) ?? null, change));
  }
  return patched;
}
