/** Putting the values of expressions into columns. */
import type { ColumnDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import { type Task, waitOf } from '../../task.js';
import { assigner } from '../../values/index.js';
import type { Evaluate, Operand } from '../../values/operand.js';
import type { Row } from '../../values/value.js';

/** Makes a value fit a column, or complains. The row's number is for the message. */
export type Assign = ReturnType<typeof assigner>;

export interface Setter {
  readonly slot: number;
  readonly evaluate: Evaluate;
  readonly assign: Assign;
}

export function setterOf(column: ColumnDefinition, slot: number, { type, evaluate }: Operand): Setter {
  return { slot, evaluate, assign: assigner(type, column.type, column.name) };
}

/** Each setter sees what those before it have set. None runs twice, however often the row has to wait. */
export function* applySetters(setters: readonly Setter[], row: Row, frame: Frame, rowNumber: number): Task<void> {
  for (let next = 0; next < setters.length;) {
    try {
      for (; next < setters.length; next++) {
        const { slot, evaluate, assign } = setters[next];
        row[slot] = assign(evaluate(row, frame), frame, rowNumber);
      }
    } catch (error) {
      yield waitOf(error);
    }
  }
}
