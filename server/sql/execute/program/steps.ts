/** The leaves of a program. Each is planned when it is first reached, so it may name a table that is yet to be created. */
import { bindExpression } from '../../plan/index.js';
import type { Expression } from '../../syntax/index.js';
import { retry } from '../../task.js';
import { guarded } from './handlers.js';
import type { Step } from './host.js';
import { type Action, findVariable, type Scope } from './scope.js';
import type { Variable } from './variables.js';

export function stepOf(work: Step['work'], scope: Scope): Step {
  return { work, local: (qualifier, name) => findVariable(scope, qualifier, name) };
}

export function performing(work: Step['work'], scope: Scope): Action {
  const step = stepOf(work, scope);
  return guarded(scope, ({ frame, variables, output }) => frame.session.programs.perform(step, variables, output));
}

/** Evaluates the expression once, and gives its value to each variable. */
export function assigning(variables: readonly Variable[], expression: Expression, scope: Scope): Action {
  return performing((context) => {
    const { type, evaluate } = bindExpression(expression, context);
    const setters = variables.map((variable) => variable.setter(type));
    return {
      *run(frame) {
        const value = yield* retry(() => evaluate([], frame));
        for (const set of setters) set(value, frame);
        return undefined;
      },
    };
  }, scope);
}
