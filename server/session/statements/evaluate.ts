/** Expressions that stand alone, with no row around them. */
import type { Frame } from '../../sql/context.js';
import { retry, type Task } from '../../sql/task.js';
import { asString, DEFAULT_COLLATION } from '../../sql/values/index.js';
import type { Operand } from '../../sql/values/operand.js';
import type { Value } from '../../sql/values/value.js';

export function evaluate(operand: Operand, frame: Frame): Task<Value> {
  return retry(() => operand.evaluate([], frame));
}

export function evaluateText(operand: Operand, frame: Frame): Task<string | null> {
  return evaluate(asString(operand, DEFAULT_COLLATION), frame) as Task<string | null>;
}
