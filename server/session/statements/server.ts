/** The small statements about connections and the server. */
import type { Executable, PlanContext } from '../../sql/context.js';
import { notOwnerOfThread } from '../../sql/errors/accounts.js';
import { queryInterrupted, unknownThread } from '../../sql/errors/session.js';
import { bindExpression } from '../../sql/plan/index.js';
import type { StatementOf } from '../../sql/syntax/index.js';
import { command } from './command.js';
import { evaluate, evaluateText } from './evaluate.js';

export function planUse({ database }: StatementOf<'use'>): Executable {
  return command((session) => session.use(database));
}

export function planDo({ expressions }: StatementOf<'do'>, context: PlanContext): Executable {
  const operands = expressions.map((expression) => bindExpression(expression, context));
  return command(function* (_, frame) {
    for (const operand of operands) yield* evaluate(operand, frame);
  });
}

export function planKill({ target, id }: StatementOf<'kill'>, context: PlanContext): Executable {
  const operand = bindExpression(id, context);
  return command(function* (session, frame) {
    const victimId = Math.round(Number(yield* evaluateText(operand, frame))) || 0;
    const victim = session.instance.sessions.get(victimId);
    if (!victim) throw unknownThread(victimId);
    if (!session.owns(victim) && !session.privileges.has('CONNECTION_ADMIN')) {
      throw notOwnerOfThread(victimId);
    }
    victim.interrupt(queryInterrupted());
    if (target === 'connection') victim.client.disconnect();
    if (victim === session) throw queryInterrupted();
  });
}

export function planShutdown(_: StatementOf<'shutdown'>, context: PlanContext): Executable {
  context.require('SHUTDOWN');
  return command(({ instance }) => instance.requestShutdown());
}
