/** COLUMNS and SHOW COLUMNS. */
import { sessionOf } from '../session/statements/command.js';
import { keyRole } from '../sql/catalog/keys.js';
import type { ColumnDefinition } from '../sql/catalog/schema.js';
import type { Frame, SystemTable } from '../sql/context.js';
import { SqlError } from '../sql/errors/define.js';
import { planQuery } from '../sql/plan/index.js';
import { parseExpression, parseQuery } from '../sql/syntax/index.js';
import { typeName } from '../sql/values/index.js';
import { count, exactName, type Shape, text, word, yesOrNo } from './shape.js';
import { typeShape } from './types.js';
import { isTable, type RelationDefinition } from './visible.js';

const COLUMN_PRIVILEGES = ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'];
const KEY_WORDS = { primary: 'PRI', unique: 'UNI', multiple: 'MUL' };

export interface Column {
  readonly relation: RelationDefinition | SystemTable;
  readonly column: Omit<ColumnDefinition, 'id'>;
  readonly position: number;
  readonly key?: keyof typeof KEY_WORDS;
}

export function columnsOf(relation: RelationDefinition | SystemTable, frame: Frame): Column[] {
  if ('rows' in relation) return relation.columns.map((column, position) => ({ relation, column, position }));
  if (isTable(relation)) {
    const shown = relation.columns.filter(({ hidden }) => !hidden);
    return shown.map((column, position) => ({ relation, column, position, key: keyRole(relation, column.id) }));
  }
  const context = sessionOf(frame).planContext().insideView(relation);
  return planQuery(parseQuery(relation.sql), context).columns.map(({ type, nullable }, position) => ({
    relation,
    column: { name: relation.columns[position], type, nullable },
    position,
  }));
}

/** One broken view must not keep the others from being listed. */
export function columnsIfValid(relation: RelationDefinition | SystemTable, frame: Frame): Column[] {
  try {
    return columnsOf(relation, frame);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    frame.warn(error);
    return [];
  }
}

/** A literal is shown as its value, and an expression without the parentheses around it. */
function shownDefault({ column: { defaultSql } }: Column): string | undefined {
  if (defaultSql === undefined) return undefined;
  if (defaultSql.startsWith('(')) return defaultSql.slice(1, -1);
  const expression = parseExpression(defaultSql);
  if (expression.kind !== 'literal') return defaultSql;
  return expression.type === 'null' ? undefined : expression.type === 'string' ? expression.text : defaultSql;
}

export function currentTimestamp({ type }: Pick<ColumnDefinition, 'type'>): string {
  return 'fraction' in type && type.fraction > 0 ? `CURRENT_TIMESTAMP(${type.fraction})` : 'CURRENT_TIMESTAMP';
}

function extra({ column }: Column): string {
  const { autoIncrement, defaultSql = '', onUpdateNow, generated, invisible } = column;
  return [
    autoIncrement && 'auto_increment',
    /^(\(|CURRENT_TIMESTAMP)/i.test(defaultSql) && 'DEFAULT_GENERATED',
    onUpdateNow && `on update ${currentTimestamp(column)}`,
    generated && (generated.stored ? 'STORED GENERATED' : 'VIRTUAL GENERATED'),
    invisible && 'INVISIBLE',
  ]
    .filter(Boolean)
    .join(' ');
}

function privilegesOn({ relation }: Column, frame: Frame): string {
  const held = COLUMN_PRIVILEGES.filter((name) =>
    sessionOf(frame).privileges.has(name, relation.database, relation.name),
  );
  return held.join().toLowerCase();
}

export const COLUMN = {
  TABLE_CATALOG: exactName<Column>('def'),
  TABLE_SCHEMA: exactName(({ relation }: Column) => relation.database),
  TABLE_NAME: exactName(({ relation }: Column) => relation.name),
  COLUMN_NAME: word(({ column }: Column) => column.name),
  ORDINAL_POSITION: count(({ position }: Column) => position + 1),
  COLUMN_DEFAULT: text(shownDefault),
  IS_NULLABLE: yesOrNo(({ column }: Column) => column.nullable),
  ...typeShape(({ column }: Column) => column.type),
  COLUMN_TYPE: text(({ column }: Column) => typeName(column.type)),
  COLUMN_KEY: word(({ key }: Column) => (key ? KEY_WORDS[key] : '')),
  EXTRA: word(extra),
  PRIVILEGES: word(privilegesOn),
  COLUMN_COMMENT: text(({ column }: Column) => column.comment ?? ''),
  GENERATION_EXPRESSION: text(({ column }: Column) => column.generated?.sql ?? ''),
  SRS_ID: count(({ column }: Column) => column.srid),
};

export function showColumnsShape(full: boolean): Shape<Column> {
  return {
    Field: COLUMN.COLUMN_NAME,
    Type: COLUMN.COLUMN_TYPE,
    ...(full && { Collation: COLUMN.COLLATION_NAME }),
    Null: COLUMN.IS_NULLABLE,
    Key: COLUMN.COLUMN_KEY,
    Default: COLUMN.COLUMN_DEFAULT,
    Extra: COLUMN.EXTRA,
    ...(full && { Privileges: COLUMN.PRIVILEGES, Comment: COLUMN.COLUMN_COMMENT }),
  };
}
