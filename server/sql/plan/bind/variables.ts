/** User variables. A variable's type is fixed when the statement is planned, and later values are converted to it. */
import { convert } from '../../values/index.js';
import type { Evaluate } from '../../values/operand.js';
import type { SqlType } from '../../values/type.js';
import { type Bound, compose, leaf } from '../bound.js';
import type { Scope } from './scope.js';

const LONGEST_TEXT = 2 ** 32 - 1;

export function bindUserVariable(name: string, { binder, context }: Scope): Bound {
  const varies = binder.assignsVariables();
  const known = binder.variableTypes.get(name) ?? context.userVariableType(name);
  const unset: SqlType = { kind: 'string', form: 'text', length: LONGEST_TEXT, collation: context.collation };
  const type = known.kind === 'null' ? unset : known;
  const evaluate: Evaluate = (row, frame) => {
    const held = frame.session.userVariables.get(name);
    if (!held || held.value === null || held.type === type) return held?.value ?? null;
    return convert({ type: held.type, nullable: false, evaluate: () => held.value }, type).evaluate(row, frame);
  };
  return leaf(`@${name}`, { type, nullable: true, evaluate, constant: !varies }, { varies });
}

export function bindAssignment(name: string, value: Bound, { binder }: Scope): Bound {
  binder.variableTypes.set(name, value.type);
  return compose(`@${name} :=`, [value], ([{ type, nullable, evaluate }]) => ({
    type,
    nullable,
    varies: true,
    evaluate(row, frame) {
      const assigned = evaluate(row, frame);
      frame.session.userVariables.set(name, { type, value: assigned });
      return assigned;
    },
  }));
}
