/** SET. As in MySQL, every value is computed and checked before the first is assigned. */
import { messageOf } from '../../../engine/index.js';
import type { Node } from '../../../replication/index.js';
import type { OptionName } from '../../options/table.js';
import type { Option, OptionValue } from '../../options/types.js';
import type { Executable, Frame, PlanContext } from '../../sql/context.js';
import { notSupported } from '../../sql/errors/define.js';
import * as errors from '../../sql/errors/session.js';
import { truncatedValue } from '../../sql/errors/values.js';
import { bindExpression } from '../../sql/plan/index.js';
import type { SetItem, SetStatement } from '../../sql/syntax/index.js';
import type { Task } from '../../sql/task.js';
import { isText, resolveCollation } from '../../sql/values/index.js';
import type { Operand } from '../../sql/values/operand.js';
import type { Session } from '../session.js';
import { findVariable, readVariable, showValue } from '../variables/reading.js';
import { command, waitIfNeeded } from './command.js';
import { evaluate, evaluateText } from './evaluate.js';

/** Computes and checks one value, and returns what assigns it. */
type Setter = (session: Session, frame: Frame) => Task<() => Task<void> | void>;
type Item<Kind extends SetItem['kind']> = SetItem & { readonly kind: Kind };

/** MySQL lets a session set these, and dumps do. Ours always follow the current database. */
const FOLLOWS_DATABASE: readonly OptionName[] = ['character_set_database', 'collation_database'];

const ACTIONS: Partial<Record<OptionName, (node: Node, value: string) => Promise<unknown>>> = {
  promote_primary: (node) => node.promote(),
  promote_if_primary_gone: (node) => node.promote({ ifPrimaryGone: true }),
  demote_primary: (node) => node.stepDown(),
  scrub_now: scrub,
  backup_dir: (node, directory) => node.engine.backup(directory),
  checkpoint_dir: (node, directory) => node.engine.checkpoint(directory),
};

export function planSet({ items }: SetStatement, context: PlanContext): Executable {
  const setters = items.map((item) => setterOf(item, context));
  return command(function* (session, frame) {
    const assignments = [];
    for (const setter of setters) assignments.push(yield* setter(session, frame));
    for (const assignment of assignments) {
      const waits = assignment();
      if (waits) yield* waits;
    }
  });
}

function setterOf(item: SetItem, context: PlanContext): Setter {
  switch (item.kind) {
    case 'user-variable':
      return userVariableSetter(item.name, bindExpression(item.value, context));
    case 'system-variable':
      return systemVariableSetter(item, context);
    case 'names':
    case 'charset':
      return namesSetter(item);
    case 'local':
      throw notSupported('SET of a local variable');
  }
}

function userVariableSetter(name: string, operand: Operand): Setter {
  return function* ({ userVariables }, frame) {
    const value = yield* evaluate(operand, frame);
    return () => void userVariables.set(name, { type: operand.type, value });
  };
}

function namesSetter({ kind, charset, collation }: Item<'names' | 'charset'>): Setter {
  return function* (session) {
    const fallback = readVariable(session, 'collation_connection', 'global') as string;
    const chosen = resolveCollation(charset, collation, fallback);
    return () => {
      session.variables.useCollation(chosen);
      if (kind === 'charset')
        session.variables.set('collation_connection', readVariable(session, 'collation_database') as string);
    };
  };
}

function systemVariableSetter({ scope, name: written, value }: Item<'system-variable'>, context: PlanContext): Setter {
  const { name, option } = findVariable(written);
  if (FOLLOWS_DATABASE.includes(name)) return warningSetter(name);
  if (scope === 'persist') throw notSupported('SET PERSIST');
  checkScope(name, option, scope);
  if (scope === 'global') context.require('SYSTEM_VARIABLES_ADMIN');
  const operand = value.kind === 'default' ? undefined : bindExpression(value, context);
  return function* (session, frame) {
    // Not while planning, since a placeholder has no type at PREPARE.
    if (operand) checkType(name, option, operand);
    let chosen = option.default;
    if (operand) chosen = checked(name, option, yield* evaluateText(operand, frame), frame);
    else if (scope === 'session' && option.scope === 'both') chosen = globalValue(name, option, session);
    if (option.scope === 'action') return () => act(name, chosen, session);
    return () => (scope === 'global' ? session.instance.globals.set(name, chosen) : assign(name, chosen, session));
  };
}

function warningSetter(name: OptionName): Setter {
  return function* (session) {
    return () => session.warn(errors.wrongVariableKind(name, 'read only'));
  };
}

function checkScope(name: OptionName, option: Option, scope: 'global' | 'session'): void {
  if (option.scope === 'startup' || option.scope === 'fact') throw errors.wrongVariableKind(name, 'read only');
  if (scope === 'global' && option.scope === 'session') throw errors.sessionOnlyVariable(name);
  if (scope === 'session' && ['global', 'action'].includes(option.scope)) throw errors.globalOnlyVariable(name);
}

function checkType(name: OptionName, { type }: Option, operand: Operand): void {
  const { kind } = operand.type;
  const fits = type.range ? kind === 'integer' : kind === 'integer' || kind === 'null' || isText(operand.type);
  if (!fits && !type.hasFraction) throw errors.wrongVariableType(name);
}

/** A number out of range is brought into it, with a warning. */
function checked(name: OptionName, { type }: Option, text: string | null, frame: Frame): OptionValue {
  if (text === null && name === 'character_set_results') return undefined;
  if (text === null) throw errors.wrongVariableValue(name, 'NULL');
  if (!type.range) return parsed(name, text);
  const [least, most] = type.range;
  const asked = BigInt(text);
  if (asked >= least && asked <= most) return parsed(name, text);
  frame.warn(truncatedValue(name, text));
  return parsed(name, String(asked < least ? least : most));
}

function parsed(name: OptionName, text: string): OptionValue {
  const value = findVariable(name).option.type.parse(text);
  if (value === undefined) throw errors.wrongVariableValue(name, text);
  return value;
}

function globalValue(name: OptionName, option: Option, session: Session): OptionValue {
  const value = readVariable(session, name, 'global');
  return value === null ? undefined : parsed(name, showValue(value, option));
}

function* assign(name: OptionName, value: OptionValue, { variables, settings, transactions }: Session): Task<void> {
  if (name === 'autocommit' && value && !settings.autocommit) yield* waitIfNeeded(transactions.commitIfInProgress());
  variables.set(name, value);
}

function* act(name: OptionName, value: OptionValue, { instance }: Session): Task<void> {
  if (!value) return;
  try {
    yield ACTIONS[name]!(instance.node, String(value));
  } catch (error) {
    throw errors.commandFailed(`SET GLOBAL ${name}`, messageOf(error));
  }
}

async function scrub(node: Node): Promise<void> {
  const faults = await node.repairs.scrub();
  if (faults > 0) throw new Error(`${faults} files or objects stay damaged: see information_schema.NEAPDB_INCIDENTS`);
}
