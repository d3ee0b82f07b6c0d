/** PREPARE, EXECUTE and DEALLOCATE, as SQL statements. */
import { invariant } from '../../../engine/index.js';
import type { Executable, PlanContext } from '../../sql/context.js';
import { wrongArguments } from '../../sql/errors/query.js';
import { notPreparable } from '../../sql/errors/session.js';
import { bindExpression } from '../../sql/plan/index.js';
import type { StatementOf } from '../../sql/syntax/index.js';
import { NULL_PARAMETER } from '../parameters.js';
import { command, sessionOf } from './command.js';
import { evaluateText } from './evaluate.js';

export function planPrepare({ name, source }: StatementOf<'prepare'>, context: PlanContext): Executable {
  const operand = bindExpression(source, context);
  return {
    *run(frame) {
      const session = sessionOf(frame);
      session.statements.remove(name);
      const { prepared } = yield* session.prepare((yield* evaluateText(operand, frame)) ?? 'NULL');
      if (['prepare', 'execute', 'deallocate'].includes(prepared.statement.kind)) throw notPreparable();
      session.statements.add(name, prepared);
      return { affectedRows: 0, info: 'Statement prepared' };
    },
  };
}

export function planExecute({ name, variables }: StatementOf<'execute'>): Executable {
  return {
    *run(frame) {
      const session = sessionOf(frame);
      const prepared = session.statements.get(name, 'EXECUTE');
      if (variables.length !== prepared.parameterCount) throw wrongArguments('EXECUTE');
      const parameters = variables.map((variable) => session.userVariables.get(variable) ?? NULL_PARAMETER);
      invariant(session.activity, 'a statement runs within an activity');
      const summary = yield* session.perform({ prepared, parameters }, frame.output, session.activity);
      for (const { placeholder, type, value } of summary?.outParameters ?? []) {
        session.userVariables.set(variables[placeholder], { type, value });
      }
      return summary && { ...summary, outParameters: undefined };
    },
  };
}

export function planDeallocate({ name }: StatementOf<'deallocate'>): Executable {
  return command(({ statements }) => {
    statements.get(name, 'DEALLOCATE PREPARE');
    statements.remove(name);
  });
}
