/** Indexes and constraints. */
import { columnById } from '../sql/catalog/keys.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  ForeignKeyDefinition,
  IndexDefinition,
  IndexPart,
  TableDefinition,
} from '../sql/catalog/schema.js';
import type { Frame } from '../sql/context.js';
import { count, exactName, integer, type Shape, text, word, yesOrNo } from './shape.js';
import { estimatedRows } from './tables.js';

/** A table with no primary key has a primary index of no parts, which users do not see. */
export function declaredIndexes({ primary, secondary }: TableDefinition): IndexDefinition[] {
  return [primary, ...secondary].filter(({ parts }) => parts.length > 0);
}

function isUnique({ kind }: IndexDefinition): boolean {
  return kind === 'primary' || kind === 'unique';
}

interface OfTable {
  readonly table: TableDefinition;
}

const CATALOG = exactName<unknown>('def');
const SCHEMA = exactName(({ table }: OfTable) => table.database);
const TABLE = exactName(({ table }: OfTable) => table.name);

interface Part extends OfTable {
  readonly index: IndexDefinition;
  readonly part: IndexPart;
  readonly column: ColumnDefinition;
}

export function indexPartsOf(table: TableDefinition): Part[] {
  return declaredIndexes(table).flatMap((index) =>
    index.parts.map((part) => ({ table, index, part, column: columnById(table, part.columnId) })),
  );
}

/** Known only where the whole of a unique key makes it the number of rows. */
function cardinality({ table, index, part }: Part, frame: Frame): number | undefined {
  return isUnique(index) && part === index.parts.at(-1) ? estimatedRows(table, frame) : undefined;
}

export const INDEX_PART = {
  TABLE_CATALOG: CATALOG,
  TABLE_SCHEMA: SCHEMA,
  TABLE_NAME: TABLE,
  NON_UNIQUE: integer(({ index }: Part) => Number(!isUnique(index))),
  INDEX_SCHEMA: SCHEMA,
  INDEX_NAME: word(({ index }: Part) => index.name),
  SEQ_IN_INDEX: count(({ index, part }: Part) => index.parts.indexOf(part) + 1),
  COLUMN_NAME: word(({ column }: Part) => (column.hidden ? null : column.name)),
  COLLATION: word(({ index, part }: Part) => (index.kind === 'fulltext' ? null : part.descending ? 'D' : 'A')),
  CARDINALITY: count(cardinality),
  SUB_PART: count(({ part }: Part) => part.prefixLength),
  PACKED: word<Part>(null),
  NULLABLE: word(({ column }: Part) => (column.nullable ? 'YES' : '')),
  INDEX_TYPE: word(({ index: { kind } }: Part) =>
    kind === 'fulltext' || kind === 'spatial' ? kind.toUpperCase() : 'BTREE',
  ),
  COMMENT: word<Part>(''),
  INDEX_COMMENT: text(({ index }: Part) => index.comment ?? ''),
  IS_VISIBLE: yesOrNo(({ index }: Part) => !index.invisible),
  EXPRESSION: text(({ column }: Part) => (column.hidden ? column.generated?.sql : null)),
};

export const SHOW_INDEX: Shape<Part> = {
  Table: TABLE,
  Non_unique: INDEX_PART.NON_UNIQUE,
  Key_name: INDEX_PART.INDEX_NAME,
  Seq_in_index: INDEX_PART.SEQ_IN_INDEX,
  Column_name: INDEX_PART.COLUMN_NAME,
  Collation: INDEX_PART.COLLATION,
  Cardinality: INDEX_PART.CARDINALITY,
  Sub_part: INDEX_PART.SUB_PART,
  Packed: INDEX_PART.PACKED,
  Null: INDEX_PART.NULLABLE,
  Index_type: INDEX_PART.INDEX_TYPE,
  Comment: INDEX_PART.COMMENT,
  Index_comment: INDEX_PART.INDEX_COMMENT,
  Visible: INDEX_PART.IS_VISIBLE,
  Expression: INDEX_PART.EXPRESSION,
};

export interface Constraint extends OfTable {
  readonly name: string;
  readonly type: 'PRIMARY KEY' | 'UNIQUE' | 'FOREIGN KEY' | 'CHECK';
  readonly columnIds: readonly number[];
  readonly foreignKey?: ForeignKeyDefinition;
  readonly check?: CheckDefinition;
}

export function constraintsOf(table: TableDefinition): Constraint[] {
  const keys = declaredIndexes(table).filter(isUnique);
  return [
    ...keys.map(({ name, parts }): Constraint => {
      const columnIds = parts.map(({ columnId }) => columnId);
      return { table, name, type: name === 'PRIMARY' ? 'PRIMARY KEY' : 'UNIQUE', columnIds };
    }),
    ...table.foreignKeys.map((foreignKey): Constraint => ({ ...foreignKey, table, type: 'FOREIGN KEY', foreignKey })),
    ...table.checks.map((check): Constraint => ({ table, name: check.name, type: 'CHECK', columnIds: [], check })),
  ];
}

const CONSTRAINT_NAME: Shape<Constraint> = {
  CONSTRAINT_CATALOG: CATALOG,
  CONSTRAINT_SCHEMA: SCHEMA,
  CONSTRAINT_NAME: word(({ name }: Constraint) => name),
};

export const TABLE_CONSTRAINT: Shape<Constraint> = {
  ...CONSTRAINT_NAME,
  TABLE_SCHEMA: SCHEMA,
  TABLE_NAME: TABLE,
  CONSTRAINT_TYPE: word(({ type }: Constraint) => type),
  ENFORCED: yesOrNo(({ check }: Constraint) => check?.enforced ?? true),
};

export const CHECK_CONSTRAINT: Shape<Constraint> = {
  ...CONSTRAINT_NAME,
  CHECK_CLAUSE: text(({ check }: Constraint) => check?.sql),
};

const PARENT_SCHEMA = exactName(({ foreignKey }: Constraint) => foreignKey?.parent.database);
const PARENT_TABLE = exactName(({ foreignKey }: Constraint) => foreignKey?.parent.table);

function parentKeyName({ foreignKey }: Constraint, { catalog }: Frame): string | undefined {
  const parent = foreignKey && catalog.table(foreignKey.parent.database, foreignKey.parent.table);
  if (!parent) return undefined;
  const startsWithThem = ({ parts }: IndexDefinition) =>
    foreignKey.parent.columns.every(
      (name, i) => i < parts.length && columnById(parent, parts[i].columnId).name.toLowerCase() === name.toLowerCase(),
    );
  return declaredIndexes(parent).find(startsWithThem)?.name;
}

export const REFERENTIAL_CONSTRAINT: Shape<Constraint> = {
  ...CONSTRAINT_NAME,
  UNIQUE_CONSTRAINT_CATALOG: CATALOG,
  UNIQUE_CONSTRAINT_SCHEMA: PARENT_SCHEMA,
  UNIQUE_CONSTRAINT_NAME: word(parentKeyName),
  MATCH_OPTION: word('NONE'),
  UPDATE_RULE: word(({ foreignKey }: Constraint) => foreignKey?.onUpdate.toUpperCase()),
  DELETE_RULE: word(({ foreignKey }: Constraint) => foreignKey?.onDelete.toUpperCase()),
  TABLE_NAME: TABLE,
  REFERENCED_TABLE_NAME: PARENT_TABLE,
};

interface KeyColumn extends Constraint {
  readonly position: number;
}

export function keyColumnsOf(constraint: Constraint): KeyColumn[] {
  const { table, columnIds } = constraint;
  return columnIds.flatMap((id, position) => (columnById(table, id).hidden ? [] : { ...constraint, position }));
}

export const KEY_COLUMN: Shape<KeyColumn> = {
  ...CONSTRAINT_NAME,
  TABLE_CATALOG: CATALOG,
  TABLE_SCHEMA: SCHEMA,
  TABLE_NAME: TABLE,
  COLUMN_NAME: word(({ table, columnIds, position }: KeyColumn) => columnById(table, columnIds[position]).name),
  ORDINAL_POSITION: count(({ position }: KeyColumn) => position + 1),
  POSITION_IN_UNIQUE_CONSTRAINT: count(({ foreignKey, position }: KeyColumn) => foreignKey && position + 1),
  REFERENCED_TABLE_SCHEMA: PARENT_SCHEMA,
  REFERENCED_TABLE_NAME: PARENT_TABLE,
  REFERENCED_COLUMN_NAME: word(({ foreignKey, position }: KeyColumn) => foreignKey?.parent.columns[position]),
};
