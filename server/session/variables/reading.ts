/** System variables as `@@name` and SHOW VARIABLES read them. */
import { hostname, machine, type } from 'node:os';
import { ALIASES, canonicalName, findOption, OPTIONS, type OptionName } from '../../options/table.js';
import type { Option } from '../../options/types.js';
import { unknownVariable, wrongVariableKind } from '../../sql/errors/session.js';
import { collationOf, stringType } from '../../sql/values/index.js';
import type { Operand } from '../../sql/values/operand.js';
import { BOOLEAN, UNSIGNED_BIGINT, type SqlType } from '../../sql/values/type.js';
import type { Value } from '../../sql/values/value.js';
import type { Session } from '../session.js';
import { sessionOf } from '../statements/command.js';
import { listing, textColumn, type Listing } from '../statements/listing.js';

type Scope = 'global' | 'session';

const SYSTEM_COERCIBILITY = 3;
const TEXT = stringType(1024, 'utf8mb3_general_ci', SYSTEM_COERCIBILITY);
const SECONDS: SqlType = { kind: 'float', bytes: 8, unsigned: false, scale: 6 };

export const NAME_AND_VALUE = [textColumn('Variable_name'), textColumn('Value', 1024, true)];

const isReadOnly = ({ instance }: Session) => Number(!instance.engine.writable);

const LOOKED_UP: Partial<Record<OptionName, (session: Session) => Value>> = {
  version_compile_os: type,
  version_compile_machine: machine,
  hostname,
  system_time_zone: () => process.env.TZ || new Intl.DateTimeFormat().resolvedOptions().timeZone,
  read_only: isReadOnly,
  super_read_only: isReadOnly,
  innodb_read_only: isReadOnly,
  character_set_database: (session) => collationOf(databaseCollation(session)).charset.name,
  collation_database: databaseCollation,
  timestamp: ({ settings, activity }) => (settings.fixedTimeMicros ?? activity?.startMicros ?? 0) / 1e6,
  last_insert_id: (session) => session.lastInsertId,
  in_transaction: ({ transactions }) => Number(transactions.spansStatements && transactions.inProgress),
  warning_count: ({ diagnostics }) => diagnostics.previousCount,
  error_count: ({ diagnostics }) => diagnostics.previousErrorCount,
};

/** Throws if there is none. */
export function findVariable(written: string): { name: OptionName; option: Option } {
  const name = canonicalName(written);
  const option = findOption(name);
  if (!option) throw unknownVariable(written);
  return { name: name as OptionName, option };
}

export function readVariable(session: Session, written: string, scope: Scope = 'session'): Value {
  const { name } = findVariable(written);
  const lookUp = LOOKED_UP[name];
  if (lookUp) return lookUp(session);
  const own = scope === 'session' ? session.variables.own(name) : undefined;
  return own === undefined ? (session.instance.globals.own(name) ?? null) : own;
}

export function variableOperand(written: string, scope: Scope | undefined): Operand {
  const { name, option } = findVariable(written);
  if (scope === 'global' && option.scope === 'session') throw wrongVariableKind(name, 'SESSION');
  return {
    type: typeOf(option),
    nullable: true,
    evaluate: (_, frame) => readVariable(sessionOf(frame), name, scope),
  };
}

export function variableListing(scope: Scope, prefix = ''): Listing {
  return listing(NAME_AND_VALUE, (frame) =>
    [...Object.keys(OPTIONS), ...ALIASES.keys()].sort().flatMap((name) => {
      const { option } = findVariable(name);
      if (scope === 'global' && option.scope === 'session') return [];
      return [[prefix + name, showValue(readVariable(sessionOf(frame), name, scope), option)]];
    }),
  );
}

export function showValue(value: Value, { type }: Option): string {
  if (type.isBoolean) return value ? 'ON' : 'OFF';
  if (type.hasFraction) return Number(value).toFixed(6);
  return (value as string | number | bigint | null)?.toString() ?? '';
}

function typeOf({ type }: Option): SqlType {
  if (type.isBoolean) return BOOLEAN;
  if (type.hasFraction) return SECONDS;
  return type.range || type.scale ? UNSIGNED_BIGINT : TEXT;
}

function databaseCollation({ database, instance, variables }: Session): string {
  const current = database === undefined ? undefined : instance.catalog.database(database);
  return current?.collation ?? (variables.own('collation_server') as string);
}
