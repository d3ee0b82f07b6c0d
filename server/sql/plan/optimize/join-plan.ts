/** Turns a chosen join order into operators. */
import type { Frame } from '../../context.js';
import { BATCH_ROWS } from '../../execute/query/block-row.js';
import { type HashJoin, hashJoin } from '../../execute/query/hash-join.js';
import { hashKey } from '../../execute/query/hash-key.js';
import { lookupJoin, nestedLoopJoin } from '../../execute/query/join.js';
import { filterRows, listRows } from '../../execute/query/row-operators.js';
import type { Row } from '../../values/value.js';
import type { Bound } from '../bound.js';
import { above, type PlanNode } from '../node.js';
import { testOf } from './conditions.js';
import type { Hash, Read } from './join-method.js';
import type { JoinOrder, Step } from './join-order.js';
import { computedNode, describeAccess, indexNode, indexStep } from './table-plan.js';

export function joinPlan({ preconditions, steps }: JoinOrder): PlanNode {
  let node = preconditions.length > 0 ? filtered(seedNode(), preconditions) : undefined;
  for (const step of steps) node = filtered(joined(node, step), step.filters);
  return node ?? seedNode();
}

export function filtered(input: PlanNode, conditions: readonly Bound[]): PlanNode {
  const test = testOf(conditions);
  if (!test) return input;
  return above(input, {
    label: 'Filter',
    run: (frame, seed, batchRows) => filterRows(input.run(frame, seed, batchRows), test, frame),
  });
}

function seedNode(): PlanNode {
  return { label: 'Single row', inputs: [], rows: 1, run: (frame, seed) => listRows([seed], frame) };
}

function joined(left: PlanNode | undefined, step: Step): PlanNode {
  const { method } = step;
  switch (method.kind) {
    case 'hash':
      return hashNode(left ?? seedNode(), method, step);
    case 'nested':
      return nestedNode(left ?? seedNode(), joinPlan(method.join), step);
    case 'computed':
      return left || step.outer ? nestedNode(left ?? seedNode(), readNode(method), step) : readNode(method);
    case 'index':
      return left || step.outer ? lookupNode(left ?? seedNode(), method, step) : readNode(method);
  }
}

function readNode(read: Read): PlanNode {
  return read.kind === 'computed' ? filtered(computedNode(read), read.conditions) : indexNode(read);
}

function lookupNode(left: PlanNode, read: Read & { kind: 'index' }, { outer, rows }: Step): PlanNode {
  const step = indexStep(read, outer);
  const { label, access } = describeAccess(read);
  return above(left, {
    label: `Nested loop ${kindOf(outer)} join: ${label}`,
    rows,
    access,
    run: (frame, seed, batchRows) => lookupJoin(left.run(frame, seed, batchRows), step, frame, batchRows),
  });
}

function nestedNode(left: PlanNode, right: PlanNode, { outer, rows }: Step): PlanNode {
  return {
    label: `Nested loop ${kindOf(outer)} join`,
    inputs: [left, right],
    rows,
    run: (frame, seed, batchRows) =>
      nestedLoopJoin(left.run(frame, seed, batchRows), (row) => right.run(frame, row.slice(), batchRows), outer, frame),
  };
}

function hashNode(left: PlanNode, { source, right, keys, conditions }: Hash, { outer, rows }: Step): PlanNode {
  const build = readNode(right);
  const { body } = source;
  const keySlots = body.kind === 'stored' && body.keySlot !== undefined ? [body.keySlot] : [];
  const join: HashJoin = {
    right: (frame: Frame, seed: Row) => build.run(frame, seed.slice(), BATCH_ROWS),
    slots: [...source.layout().map(({ slot }) => slot), ...keySlots],
    leftKey: hashKey(
      keys.map((key) => key.left),
      'distinct',
    ),
    rightKey: hashKey(
      keys.map((key) => key.right),
      'distinct',
    ),
    test: testOf(conditions),
    outer,
    buildsOnce: body.kind === 'stored' || (body.reads.length === 0 && !body.varies),
  };
  return {
    label: `Hash ${kindOf(outer)} join`,
    note: 'Using join buffer (hash join)',
    inputs: [left, build],
    rows,
    run: (frame, seed, batchRows) => hashJoin(left.run(frame, seed, batchRows), join, seed, frame, batchRows),
  };
}

function kindOf(outer: boolean): string {
  return outer ? 'left' : 'inner';
}
