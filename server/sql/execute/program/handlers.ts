/** Finds and runs the handler for what a statement raises. An error that has none leaves the program. */
import { SqlError } from '../../errors/define.js';
import type { Condition } from '../../syntax/index.js';
import type { Task } from '../../task.js';
import type { RaisedCondition } from './host.js';
import type { Action, Activation, Handler, Jump, Scope } from './scope.js';

const CONTINUE: Jump = { kind: 'continue' };

/** A handler for a number goes before one for a state, and that before one for a class. */
const PRECEDENCE: readonly (readonly Condition['kind'][])[] = [
  ['code'],
  ['sqlstate'],
  ['sqlexception', 'not found'],
  ['sqlwarning'],
];

export function guarded({ handlers }: Scope, work: (call: Activation) => Task<void>): Action {
  return function* (call) {
    const { programs } = call.frame.session;
    const pause = call.frame.pause();
    if (pause) yield pause;
    try {
      yield* work(call);
    } catch (error) {
      if (!(error instanceof SqlError) || !programs.mayRecover) throw error;
      const cause = { level: 'Error', error } as const;
      const handler = findHandler(handlers, cause);
      if (!handler) throw error;
      return (yield* activate(handler, cause, call)) ?? CONTINUE;
    }
    for (const cause of handlers.length > 0 ? programs.conditions.toReversed() : []) {
      const handler = findHandler(handlers, cause);
      if (handler) return yield* activate(handler, cause, call);
    }
    return undefined;
  };
}

function* activate(handler: Handler, cause: RaisedCondition, call: Activation): Task<Jump | undefined> {
  const jump = yield* call.frame.session.programs.handle(cause, handler.body(call));
  return jump ?? (handler.action === 'exit' ? { kind: 'exit', handler } : undefined);
}

function findHandler(blocks: Scope['handlers'], raised: RaisedCondition): Handler | undefined {
  for (const handlers of blocks) {
    for (const kinds of PRECEDENCE) {
      const fits = (condition: Condition) => kinds.includes(condition.kind) && matches(condition, raised);
      const handler = handlers.find(({ conditions }) => conditions.some(fits));
      if (handler) return handler;
    }
  }
  return undefined;
}

function matches(condition: Condition, { level, error: { code, sqlState } }: RaisedCondition): boolean {
  switch (condition.kind) {
    case 'code':
      return condition.code === code;
    case 'sqlstate':
      return condition.state === sqlState;
    case 'sqlwarning':
      return sqlState.startsWith('01') || level === 'Warning';
    case 'not found':
      return sqlState.startsWith('02');
    case 'sqlexception':
      return level === 'Error' && !/^0[012]/.test(sqlState);
  }
}
