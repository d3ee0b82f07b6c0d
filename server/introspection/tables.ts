/** Databases, tables and views. */
import { ALL_KEYS } from '../../engine/index.js';
import { sessionOf } from '../session/statements/command.js';
import type { DatabaseDefinition, IndexDefinition, TableDefinition, ViewDefinition } from '../sql/catalog/schema.js';
import type { Frame, SystemTable } from '../sql/context.js';
import { peekAutoIncrement } from '../sql/storage/index.js';
import { type Account, parseQuery, quoteString } from '../sql/syntax/index.js';
import type { Task } from '../sql/task.js';
import { count, exactName, type Shape, text, time, word, words, yesOrNo } from './shape.js';
import { charsetName } from './types.js';
import type { RelationDefinition } from './visible.js';

/** Tools ask for the engine to learn whether a table has transactions and foreign keys, and know this name best. */
export const ENGINE_NAME = 'InnoDB';

export const DATABASE: Shape<DatabaseDefinition> = {
  CATALOG_NAME: exactName('def'),
  SCHEMA_NAME: exactName(({ name }) => name),
  DEFAULT_CHARACTER_SET_NAME: word(({ collation }) => charsetName(collation)),
  DEFAULT_COLLATION_NAME: word(({ collation }) => collation),
  SQL_PATH: word(null),
  DEFAULT_ENCRYPTION: word('NO'),
};

export interface Status {
  readonly relation: RelationDefinition | SystemTable;
  readonly table?: TableDefinition;
  readonly nextAutoIncrement?: number | bigint;
}

export function* statusOf(relations: readonly Status['relation'][], frame: Frame): Task<Status[]> {
  const statuses: Status[] = [];
  for (const relation of relations) {
    const table = 'primary' in relation ? relation : undefined;
    statuses.push({ relation, table, nextAutoIncrement: table && (yield* nextAutoIncrement(table, frame)) });
  }
  return statuses;
}

export function* nextAutoIncrement(table: TableDefinition, frame: Frame): Task<number | bigint | undefined> {
  return table.columns.some((column) => column.autoIncrement) ? yield* peekAutoIncrement(table, frame) : undefined;
}

export function estimatedRows({ primary }: TableDefinition, { engine }: Frame): number {
  return Math.round(engine.estimate(primary.family, ALL_KEYS).keys);
}

function bytesOf(indexes: readonly IndexDefinition[], { engine }: Frame): number {
  return Math.round(indexes.reduce((sum, { family }) => sum + engine.estimate(family, ALL_KEYS).bytes, 0));
}

export function tableType(relation: Status['relation']): string {
  return 'primary' in relation ? 'BASE TABLE' : 'sql' in relation ? 'VIEW' : 'SYSTEM VIEW';
}

/** The options that only neapdb has. */
export function engineOptions({ compression, ttlSeconds, bloomFalsePositiveRate: rate }: TableDefinition): string[] {
  return [
    compression && `COMPRESSION=${quoteString(compression)}`,
    ttlSeconds && `TTL=${ttlSeconds}`,
    rate && `BLOOM_FPR=${rate === 1 ? '1.0' : rate}`,
  ].filter((option) => typeof option === 'string');
}

const ofTable =
  <V>(read: (table: TableDefinition, frame: Frame) => V) =>
  ({ table }: Status, frame: Frame) =>
    table && read(table, frame);

const NAME = {
  TABLE_CATALOG: exactName<Status>('def'),
  TABLE_SCHEMA: exactName(({ relation }: Status) => relation.database),
  TABLE_NAME: exactName(({ relation }: Status) => relation.name),
};

const SIZES = {
  TABLE_ROWS: count(ofTable(estimatedRows)),
  AVG_ROW_LENGTH: count(
    ofTable((table, frame) => Math.floor(bytesOf([table.primary], frame) / Math.max(1, estimatedRows(table, frame)))),
  ),
  DATA_LENGTH: count(ofTable(({ primary }, frame) => bytesOf([primary], frame))),
  MAX_DATA_LENGTH: count(ofTable(() => 0)),
  INDEX_LENGTH: count(ofTable(({ secondary }, frame) => bytesOf(secondary, frame))),
  DATA_FREE: count(ofTable(() => 0)),
};

const TIMES = {
  CREATE_TIME: time(({ table }: Status) => table?.createdAtMs),
  UPDATE_TIME: time<Status>(null),
  CHECK_TIME: time<Status>(null),
};

export const TABLE = {
  ...NAME,
  TABLE_TYPE: word(({ relation }: Status) => tableType(relation)),
  ENGINE: word(ofTable(() => ENGINE_NAME)),
  VERSION: count(ofTable(() => 10)),
  ROW_FORMAT: word(ofTable(() => 'Dynamic')),
  ...SIZES,
  AUTO_INCREMENT: count((status: Status) => status.nextAutoIncrement),
  ...TIMES,
  TABLE_COLLATION: word(ofTable(({ collation }) => collation)),
  CHECKSUM: count<Status>(null),
  CREATE_OPTIONS: word(ofTable((table) => engineOptions(table).join(' '))),
  TABLE_COMMENT: text(({ relation, table }: Status) => ('sql' in relation ? 'VIEW' : (table?.comment ?? ''))),
};

export const SHOW_TABLE_STATUS: Shape<Status> = {
  Name: TABLE.TABLE_NAME,
  Engine: TABLE.ENGINE,
  Version: TABLE.VERSION,
  Row_format: TABLE.ROW_FORMAT,
  Rows: TABLE.TABLE_ROWS,
  Avg_row_length: TABLE.AVG_ROW_LENGTH,
  Data_length: TABLE.DATA_LENGTH,
  Max_data_length: TABLE.MAX_DATA_LENGTH,
  Index_length: TABLE.INDEX_LENGTH,
  Data_free: TABLE.DATA_FREE,
  Auto_increment: TABLE.AUTO_INCREMENT,
  Create_time: TABLE.CREATE_TIME,
  Update_time: TABLE.UPDATE_TIME,
  Check_time: TABLE.CHECK_TIME,
  Collation: TABLE.TABLE_COLLATION,
  Checksum: TABLE.CHECKSUM,
  Create_options: TABLE.CREATE_OPTIONS,
  Comment: TABLE.TABLE_COMMENT,
};

/** A table that is not partitioned has one row here, with no partition's name. */
export const PARTITION = {
  ...NAME,
  ...words(`PARTITION_NAME SUBPARTITION_NAME PARTITION_ORDINAL_POSITION SUBPARTITION_ORDINAL_POSITION PARTITION_METHOD
    SUBPARTITION_METHOD PARTITION_EXPRESSION SUBPARTITION_EXPRESSION PARTITION_DESCRIPTION`),
  ...SIZES,
  ...TIMES,
  ...words('CHECKSUM PARTITION_COMMENT NODEGROUP TABLESPACE_NAME'),
};

export function definerText({ definer }: { readonly definer: Account }): string {
  return `${definer.user}@${definer.host}`;
}

function isUpdatable({ sql, algorithm }: ViewDefinition): boolean {
  const query = parseQuery(sql);
  if (algorithm === 'temptable' || query.kind !== 'select' || !query.from) return false;
  const aggregates = query.items.some((item) => item.kind === 'expression' && item.expression.kind === 'aggregate');
  return !(query.distinct || query.groupBy || query.having || query.limit || aggregates);
}

export const VIEW: Shape<ViewDefinition> = {
  TABLE_CATALOG: exactName('def'),
  TABLE_SCHEMA: exactName(({ database }) => database),
  TABLE_NAME: exactName(({ name }) => name),
  VIEW_DEFINITION: text(({ database, name, sql }, frame) =>
    sessionOf(frame).privileges.has('SHOW VIEW', database, name) ? sql : '',
  ),
  CHECK_OPTION: word(({ checkOption }) => checkOption?.toUpperCase() ?? 'NONE'),
  IS_UPDATABLE: yesOrNo(isUpdatable),
  DEFINER: word(definerText),
  SECURITY_TYPE: word(({ security }) => security.toUpperCase()),
  CHARACTER_SET_CLIENT: word(({ collation }) => charsetName(collation)),
  COLLATION_CONNECTION: word(({ collation }) => collation),
};
