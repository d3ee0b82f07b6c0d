/** From a program's tree to closures. Control flow is a `Jump` that each enclosing statement takes or passes on. */
import { invariant } from '../../../../engine/index.js';
import { resolveDataType } from '../../catalog/data-type.js';
import { caseNotFound } from '../../errors/programs.js';
import { undeclaredVariable } from '../../errors/query.js';
import type {
  Branch,
  ControlStatement,
  Declaration,
  Expression,
  ProgramStatement,
  SetItem,
} from '../../syntax/index.js';
import { BIGINT } from '../../values/type.js';
import { closeCursor, closing, fetching, opening } from './cursor.js';
import { guarded } from './handlers.js';
import { type Action, findCursor, findVariable, type Handler, type Jump, type Scope, withVariables } from './scope.js';
import { assigning, performing } from './steps.js';
import type { Variable } from './variables.js';

type Control<Kind extends ControlStatement['kind']> = ControlStatement & { readonly kind: Kind };

const RETURN: Jump = { kind: 'return' };
const NULL: Expression = { kind: 'literal', type: 'null', text: '' };

export function compileAll(statements: readonly ProgramStatement[], scope: Scope): Action {
  return sequence(statements.map((statement) => compile(statement, scope)));
}

function compile(statement: ProgramStatement, scope: Scope): Action {
  switch (statement.kind) {
    case 'block':
      return compileBlock(statement, scope);
    case 'if':
      return compileBranches(statement.branches, compileAll(statement.otherwise ?? [], scope), scope);
    case 'case':
      return compileCase(statement, scope);
    case 'loop':
      return compileLoop(statement, scope);
    case 'leave':
    case 'iterate':
      return jumping(statement);
    case 'return':
      return compileReturn(statement.value, scope);
    case 'open':
      return opening(findCursor(scope, statement.cursor), scope);
    case 'close':
      return closing(findCursor(scope, statement.cursor), scope);
    case 'fetch':
      return fetching(
        findCursor(scope, statement.cursor),
        statement.targets.map((name) => declared(scope, undefined, name)),
        scope,
      );
    case 'set':
      return sequence(statement.items.map((item) => compileSetItem(item, scope)));
    default:
      return performing(statement, scope);
  }
}

function sequence(actions: readonly Action[]): Action {
  return function* (call) {
    for (const action of actions) {
      const jump = yield* action(call);
      if (jump && jump.kind !== 'continue') return jump;
    }
    return undefined;
  };
}

function jumping(jump: Jump): Action {
  return function* () {
    return jump;
  };
}

function declared(scope: Scope, qualifier: string | undefined, name: string): Variable {
  const variable = findVariable(scope, qualifier, name);
  if (!variable) throw undeclaredVariable(name);
  return variable;
}

/** In a program, each item of a SET sees those before it. */
function compileSetItem(item: SetItem, scope: Scope): Action {
  if (item.kind !== 'local') return performing({ kind: 'set', items: [item] }, scope);
  return assigning([declared(scope, item.qualifier, item.name)], item.value, scope);
}

function compileReturn(value: Expression, scope: Scope): Action {
  invariant(scope.result, 'only a function returns');
  const assign = assigning([scope.result], value, scope);
  return function* (call) {
    return (yield* assign(call)) ?? RETURN;
  };
}

function compileBlock({ label, declarations, body }: Control<'block'>, outer: Scope): Action {
  const { scope, initializers, handlers } = declare(declarations, outer);
  const run = sequence([...initializers, compileAll(body, scope)]);
  const cursors = scope.cursors.filter((cursor) => !outer.cursors.includes(cursor));
  return function* (call) {
    try {
      const jump = yield* run(call);
      const endsHere =
        jump?.kind === 'exit' ? handlers.includes(jump.handler) : jump?.kind === 'leave' && jump.label === label;
      return endsHere ? undefined : jump;
    } finally {
      for (const cursor of cursors) closeCursor(cursor, call);
    }
  };
}

/** A block's handlers guard its body, but neither each other nor the defaults of its variables. */
function declare(
  declarations: readonly Declaration[],
  outer: Scope,
): { scope: Scope; initializers: Action[]; handlers: Handler[] } {
  const { slots } = outer;
  const initializers: Action[] = [];
  const handlers: Handler[] = [];
  let scope = outer;
  for (const declaration of declarations) {
    if (declaration.kind === 'variables') {
      const variables = declaration.names.map((name) =>
        slots.add(name, resolveDataType(declaration.type, slots.collation, name)),
      );
      initializers.push(assigning(variables, declaration.default ?? NULL, scope));
      scope = withVariables(scope, variables);
    } else if (declaration.kind === 'cursor') {
      scope = {
        ...scope,
        cursors: [{ name: declaration.name.toLowerCase(), query: declaration.query, scope }, ...scope.cursors],
      };
    } else {
      handlers.push({ ...declaration, body: compileAll([declaration.body], scope) });
    }
  }
  if (handlers.length > 0) scope = { ...scope, handlers: [handlers, ...scope.handlers] };
  return { scope, initializers, handlers };
}

/** Runs the action whose position the expression gives, or `otherwise` if that is NULL. */
function choosing(position: Expression, actions: readonly Action[], otherwise: Action, scope: Scope): Action {
  const chosen = scope.slots.add('choice', BIGINT);
  const choose = assigning([chosen], position, scope);
  return function* (call) {
    const jump = yield* choose(call);
    if (jump) return jump;
    const at = call.variables[chosen.slot] as number | null;
    return yield* (at === null ? otherwise : actions[at])(call);
  };
}

function positionAmong(conditions: readonly Expression[], operand?: Expression): Expression {
  const branches = conditions.map((when, at) => ({
    when,
    then: { kind: 'literal', type: 'integer', text: String(at) } as const,
  }));
  return { kind: 'case', operand, branches };
}

function branching(condition: Expression, then: Action, otherwise: Action, scope: Scope): Action {
  return choosing(positionAmong([condition]), [then], otherwise, scope);
}

function compileBranches(branches: readonly Branch[], otherwise: Action, scope: Scope): Action {
  return branches.reduceRight(
    (rest, { when, then }) => branching(when, compileAll(then, scope), rest, scope),
    otherwise,
  );
}

function compileCase({ operand, branches, otherwise }: Control<'case'>, scope: Scope): Action {
  const fail = guarded(scope, () => {
    throw caseNotFound();
  });
  const fallback = otherwise ? compileAll(otherwise, scope) : fail;
  if (!operand) return compileBranches(branches, fallback, scope);
  const actions = branches.map(({ then }) => compileAll(then, scope));
  return choosing(
    positionAmong(
      branches.map(({ when }) => when),
      operand,
    ),
    actions,
    fallback,
    scope,
  );
}

function compileLoop(loop: Control<'loop'>, scope: Scope): Action {
  // No label is empty, so this one can stand for that of a loop that has none.
  const { label = '' } = loop;
  const leave = jumping({ kind: 'leave', label });
  const body = compileAll(loop.body, scope);
  const until = loop.until && branching(loop.until, leave, sequence([]), scope);
  const round = loop.while ? branching(loop.while, body, leave, scope) : body;
  return function* (call) {
    for (;;) {
      const jump = (yield* round(call)) ?? (until && (yield* until(call)));
      const isOwn = jump !== undefined && 'label' in jump && jump.label === label;
      if (jump && !isOwn) return jump;
      if (jump?.kind === 'leave') return undefined;
      const pause = call.frame.pause();
      if (pause) yield pause;
    }
  };
}
