/** Changing documents. An edit copies the nodes on the way to its place and shares the rest. */
import { notArrayCell, vacuousJsonPath, wrongParameterCount } from '../../errors/functions.js';
import type { Json, JsonNode } from '../../values/index.js';
import { JSON_TYPE } from '../../values/type.js';
import { type Chapter, define } from '../define.js';
import { asDocument, asJsonValue, nodeOf, pathReader } from './arguments.js';
import { findOne, follow, parseSteps, resolveIndex, type Step } from './path.js';
import { boundedJson, cellsOf } from './result.js';

type Edit = (root: JsonNode, steps: readonly Step[], value: JsonNode) => JsonNode;

const replace: Edit = (root, steps, value) => update(root, steps, () => value);

const insert: Edit = (root, steps, value) => {
  if (findOne(root, steps) !== undefined) return root;
  return updateParent(root, steps, (parent, last) => {
    if (last.kind === 'member') return parent instanceof Map ? new Map(parent).set(last.key, value) : parent;
    return insertCell(cellsOf(parent), last.index, value);
  });
};

const remove: Edit = (root, steps) => {
  if (steps.length === 0) throw vacuousJsonPath();
  return updateParent(root, steps, (parent, last) => {
    if (follow(parent, last) === undefined) return parent;
    if (last.kind === 'cell') return Array.isArray(parent) ? parent.toSpliced(last.index, 1) : parent;
    return new Map([...(parent as Map<string, JsonNode>)].filter(([key]) => key !== last.key));
  });
};

export const JSON_MODIFY: Chapter = {
  json_replace: editing(replace),
  json_insert: editing(insert),
  json_set: editing((root, steps, value) =>
    (findOne(root, steps) === undefined ? insert : replace)(root, steps, value),
  ),
  json_remove: editing(remove, 1),
  json_array_append: editing((root, steps, value) => update(root, steps, (node) => [...cellsOf(node), value])),
  json_array_insert: editing((root, steps, value) => {
    const last = steps.at(-1);
    if (last?.kind !== 'cell') throw notArrayCell();
    return updateParent(root, steps, (parent) =>
      Array.isArray(parent) ? insertCell(parent, last.index, value) : parent,
    );
  }),
};

/** After the document come the edits, in order: each is a path and, if it has two arguments, a value. */
function editing(edit: Edit, argumentsPerEdit: 1 | 2 = 2) {
  return define(1 + argumentsPerEdit, Infinity, ({ args: [source, ...rest], name }) => {
    if (rest.length % argumentsPerEdit !== 0) throw wrongParameterCount(name);
    const document = asDocument(source, 1, name);
    const edits = Array.from({ length: rest.length / argumentsPerEdit }, (_, index) => ({
      path: pathReader(rest[index * argumentsPerEdit], parseSteps),
      value: argumentsPerEdit === 2 ? asJsonValue(rest[index * 2 + 1]) : undefined,
    }));
    return {
      type: JSON_TYPE,
      nullable: true,
      evaluate(row, frame) {
        const original = document.evaluate(row, frame) as Json | null;
        if (!original) return null;
        let root = original.node;
        for (const { path, value } of edits) {
          const steps = path(row, frame);
          if (!steps) return null;
          root = edit(root, steps, nodeOf(value?.evaluate(row, frame) ?? null));
        }
        return boundedJson(root, frame, name);
      },
    };
  });
}

/** Changes nothing if the steps lead nowhere. */
function update(node: JsonNode, steps: readonly Step[], change: (found: JsonNode) => JsonNode): JsonNode {
  if (steps.length === 0) return change(node);
  const [step, ...rest] = steps;
  const child = follow(node, step);
  if (child === undefined) return node;
  const changed = update(child, rest, change);
  if (step.kind === 'member') return new Map(node as Map<string, JsonNode>).set(step.key, changed);
  return Array.isArray(node) ? node.with(step.index, changed) : changed;
}

function updateParent(
  root: JsonNode,
  steps: readonly Step[],
  change: (parent: JsonNode, last: Step) => JsonNode,
): JsonNode {
  return update(root, steps.slice(0, -1), (parent) => change(parent, steps[steps.length - 1]));
}

function insertCell(cells: JsonNode[], index: number, value: JsonNode): JsonNode[] {
  return cells.toSpliced(Math.max(resolveIndex(index, cells.length), 0), 0, value);
}
