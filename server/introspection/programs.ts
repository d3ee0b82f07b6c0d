/** Triggers, procedures and functions. */
import { sessionOf } from '../session/statements/command.js';
import type {
  ProgramDefinition,
  RoutineDefinition,
  TableDefinition,
  TriggerDefinition,
} from '../sql/catalog/schema.js';
import type { Frame } from '../sql/context.js';
import { typeName } from '../sql/values/index.js';
import type { SqlType } from '../sql/values/type.js';
import { count, exactName, type Shape, text, time, word, yesOrNo } from './shape.js';
import { definerText } from './tables.js';
import { charsetName, typeShape } from './types.js';
import { maySeeBody } from './visible.js';

const CLIENT_CHARSET = word(({ collation }: ProgramDefinition) => charsetName(collation));
const CONNECTION_COLLATION = word(({ collation }: ProgramDefinition) => collation);
const DATABASE_COLLATION = word(({ databaseCollation }: ProgramDefinition) => databaseCollation);

export const SQL_MODE = word(({ sqlMode }: ProgramDefinition) => sqlMode);
export const CREATED = time(({ createdAtMs }: ProgramDefinition) => createdAtMs);

const SETTINGS = {
  CHARACTER_SET_CLIENT: CLIENT_CHARSET,
  COLLATION_CONNECTION: CONNECTION_COLLATION,
  DATABASE_COLLATION,
};

export const SHOWN_SETTINGS = {
  character_set_client: CLIENT_CHARSET,
  collation_connection: CONNECTION_COLLATION,
  'Database Collation': DATABASE_COLLATION,
};

export interface Trigger extends TriggerDefinition {
  readonly table: TableDefinition;
  /** Among those of the same table, event and timing. */
  readonly order: number;
}

export function triggersOf(table: TableDefinition, frame: Frame): Trigger[] {
  if (!sessionOf(frame).privileges.has('TRIGGER', table.database, table.name)) return [];
  return table.triggers.map((trigger) => {
    const peers = table.triggers.filter(({ event, timing }) => event === trigger.event && timing === trigger.timing);
    return { ...trigger, table, order: peers.indexOf(trigger) + 1 };
  });
}

export const TRIGGER = {
  TRIGGER_CATALOG: exactName<Trigger>('def'),
  TRIGGER_SCHEMA: exactName(({ table }: Trigger) => table.database),
  TRIGGER_NAME: word(({ name }: Trigger) => name),
  EVENT_MANIPULATION: word(({ event }: Trigger) => event.toUpperCase()),
  EVENT_OBJECT_CATALOG: exactName<Trigger>('def'),
  EVENT_OBJECT_SCHEMA: exactName(({ table }: Trigger) => table.database),
  EVENT_OBJECT_TABLE: exactName(({ table }: Trigger) => table.name),
  ACTION_ORDER: count(({ order }: Trigger) => order),
  ACTION_CONDITION: word<Trigger>(null),
  ACTION_STATEMENT: text(({ body }: Trigger) => body),
  ACTION_ORIENTATION: word<Trigger>('ROW'),
  ACTION_TIMING: word(({ timing }: Trigger) => timing.toUpperCase()),
  ACTION_REFERENCE_OLD_TABLE: word<Trigger>(null),
  ACTION_REFERENCE_NEW_TABLE: word<Trigger>(null),
  ACTION_REFERENCE_OLD_ROW: word<Trigger>('OLD'),
  ACTION_REFERENCE_NEW_ROW: word<Trigger>('NEW'),
  CREATED,
  SQL_MODE,
  DEFINER: word<Trigger>(definerText),
  ...SETTINGS,
};

export const SHOW_TRIGGERS: Shape<Trigger> = {
  Trigger: TRIGGER.TRIGGER_NAME,
  Event: TRIGGER.EVENT_MANIPULATION,
  Table: TRIGGER.EVENT_OBJECT_TABLE,
  Statement: TRIGGER.ACTION_STATEMENT,
  Timing: TRIGGER.ACTION_TIMING,
  Created: CREATED,
  sql_mode: SQL_MODE,
  Definer: TRIGGER.DEFINER,
  ...SHOWN_SETTINGS,
};

export const ROUTINE = {
  SPECIFIC_NAME: word(({ name }: RoutineDefinition) => name),
  ROUTINE_CATALOG: exactName<RoutineDefinition>('def'),
  ROUTINE_SCHEMA: exactName(({ database }: RoutineDefinition) => database),
  ROUTINE_NAME: word(({ name }: RoutineDefinition) => name),
  ROUTINE_TYPE: word(({ type }: RoutineDefinition) => type.toUpperCase()),
  ...typeShape(({ returns }: RoutineDefinition) => returns),
  DTD_IDENTIFIER: text(({ returns }: RoutineDefinition) => returns && typeName(returns)),
  ROUTINE_BODY: word<RoutineDefinition>('SQL'),
  ROUTINE_DEFINITION: text((routine: RoutineDefinition, frame) => (maySeeBody(routine, frame) ? routine.body : null)),
  EXTERNAL_NAME: word<RoutineDefinition>(null),
  EXTERNAL_LANGUAGE: word<RoutineDefinition>('SQL'),
  PARAMETER_STYLE: word<RoutineDefinition>('SQL'),
  IS_DETERMINISTIC: yesOrNo(({ deterministic }: RoutineDefinition) => deterministic),
  SQL_DATA_ACCESS: word(({ dataAccess }: RoutineDefinition) => dataAccess.toUpperCase()),
  SQL_PATH: word<RoutineDefinition>(null),
  SECURITY_TYPE: word(({ security }: RoutineDefinition) => security.toUpperCase()),
  CREATED,
  LAST_ALTERED: time(({ alteredAtMs }: RoutineDefinition) => alteredAtMs),
  SQL_MODE,
  ROUTINE_COMMENT: text(({ comment }: RoutineDefinition) => comment),
  DEFINER: word<RoutineDefinition>(definerText),
  ...SETTINGS,
};

export const SHOW_ROUTINE_STATUS: Shape<RoutineDefinition> = {
  Db: ROUTINE.ROUTINE_SCHEMA,
  Name: ROUTINE.ROUTINE_NAME,
  Type: ROUTINE.ROUTINE_TYPE,
  Definer: ROUTINE.DEFINER,
  Modified: ROUTINE.LAST_ALTERED,
  Created: CREATED,
  Security_type: ROUTINE.SECURITY_TYPE,
  Comment: ROUTINE.ROUTINE_COMMENT,
  ...SHOWN_SETTINGS,
};

interface Parameter {
  readonly routine: RoutineDefinition;
  /** 0 is a function's result. */
  readonly position: number;
  readonly type: SqlType;
  readonly mode?: string;
  readonly name?: string;
}

export function parametersOf(routine: RoutineDefinition): Parameter[] {
  const result = routine.returns ? [{ routine, position: 0, type: routine.returns }] : [];
  return [...result, ...routine.parameters.map((parameter, index) => ({ ...parameter, routine, position: index + 1 }))];
}

export const PARAMETER: Shape<Parameter> = {
  SPECIFIC_CATALOG: exactName('def'),
  SPECIFIC_SCHEMA: exactName(({ routine }) => routine.database),
  SPECIFIC_NAME: word(({ routine }) => routine.name),
  ORDINAL_POSITION: count(({ position }) => position),
  PARAMETER_MODE: word(({ mode }) => mode?.toUpperCase()),
  PARAMETER_NAME: word(({ name }) => name),
  ...typeShape(({ type }: Parameter) => type),
  DTD_IDENTIFIER: text(({ type }) => typeName(type)),
  ROUTINE_TYPE: word(({ routine }) => routine.type.toUpperCase()),
};
