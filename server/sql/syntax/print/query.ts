/** Queries as canonical SQL. Every column keeps the name that it had. */
import type { ColumnReference, Expression } from '../ast/expression.js';
import type {
  IndexHint,
  Join,
  JsonFallback,
  JsonTableColumn,
  Locking,
  Query,
  Select,
  SelectItem,
  TableReference,
  With,
} from '../ast/query.js';
import { ExpressionPrinter } from './expression.js';
import { quoteName, quoteNames, quotePath, quoteString, words } from './quote.js';
import { printType } from './type.js';

/** MySQL refuses a longer alias in a view, and nothing can refer to a column by one. */
const MAX_NAME_LENGTH = 64;

class Printer extends ExpressionPrinter {
  /** Nothing sees the names of its columns, so none is made up for them. */
  subquery(query: Query): string {
    if (query.kind !== 'select') return this.query(query);
    return this.query({ ...query, items: query.items.map((item) => ({ ...item, text: '' })) });
  }

  query(query: Query): string {
    const { limit } = query;
    return words(
      query.with && this.with(query.with),
      this.body(query),
      this.orderBy(query.orderBy),
      limit && `limit ${this.expression(limit.count)}`,
      limit?.offset && `offset ${this.expression(limit.offset)}`,
      query.kind === 'select' && query.locking?.map(printLocking).join(' '),
    );
  }

  private with({ recursive, tables }: With): string {
    const definitions = tables.map(({ name, columns, query }) =>
      words(quoteName(name), columns && quoteNames(columns), `as (${this.query(query)})`),
    );
    return words('with', recursive && 'recursive', definitions.join(', '));
  }

  private body(query: Query): string {
    switch (query.kind) {
      case 'select':
        return this.select(query);
      case 'values':
        return `values ${query.rows.map((row) => `row(${this.list(row)})`).join(',')}`;
      case 'nested':
        return `(${this.query(query.query)})`;
      case 'set-operation':
        return query.operands
          .map((operand) => this.operand(operand))
          .join(` ${words(query.operator, query.all && 'all')} `);
    }
  }

  private operand(query: Query): string {
    const isPlain = query.kind === 'select' && !query.with && !query.orderBy && !query.limit && !query.locking;
    return isPlain ? this.query(query) : `(${this.query(query)})`;
  }

  private select(select: Select): string {
    const windows = select.windows?.map(({ name, window }) => `${quoteName(name)} as ${this.window(window)}`);
    return words(
      'select',
      select.distinct && 'distinct',
      select.straightJoin && 'straight_join',
      select.calcFoundRows && 'sql_calc_found_rows',
      select.items.map((item) => this.item(item)).join(','),
      select.from && `from ${this.table(select.from)}`,
      select.where && `where ${this.expression(select.where)}`,
      select.groupBy && `group by ${this.list(select.groupBy)}`,
      select.rollup && 'with rollup',
      select.having && `having ${this.expression(select.having)}`,
      windows && `window ${windows.join(',')}`,
    );
  }

  private item(item: SelectItem): string {
    if (item.kind === 'star') return item.table === undefined ? '*' : `${quotePath(item.database, item.table)}.*`;
    const { expression, alias, text } = item;
    const printed = this.expression(expression);
    const needsNoAlias =
      text === '' ||
      text.length > MAX_NAME_LENGTH ||
      printed === text ||
      expression.kind === 'column' ||
      (expression.kind === 'literal' && expression.type === 'string');
    return alias === undefined && needsNoAlias ? printed : `${printed} AS ${quoteName(alias ?? text)}`;
  }

  private table(table: TableReference): string {
    if (table.kind === 'join') return this.join(table);
    const alias = table.alias !== undefined && quoteName(table.alias);
    switch (table.kind) {
      case 'table':
        return words(
          quotePath(table.database, table.name),
          table.asOf &&
            words(
              'for system_time as of',
              table.asOf.unit === 'transaction' && 'transaction',
              this.expression(table.asOf.value),
            ),
          alias,
          table.hints?.map(printHint).join(' '),
        );
      case 'derived':
        return words(
          table.lateral && 'lateral',
          `(${this.query(table.query)})`,
          alias,
          table.columns && quoteNames(table.columns),
        );
      case 'table-function':
        return words(`${quoteName(table.name)}(${this.list(table.args)})`, alias);
      case 'json-table':
        return words(
          `json_table(${this.expression(table.document)}, ${printJsonColumns(table.path, table.columns)})`,
          alias,
        );
    }
  }

  private join({ type, left, right, on, using, natural, straight }: Join): string {
    return words(
      this.table(left),
      natural && 'natural',
      type !== 'inner' && type,
      straight ? 'straight_join' : 'join',
      right.kind === 'join' ? `(${this.join(right)})` : this.table(right),
      on && `on ${this.expression(on)}`,
      using && `using ${quoteNames(using)}`,
    );
  }
}

function printLocking({ strength, of, wait }: Locking): string {
  const tables = of.map(({ database, name }) => quotePath(database, name)).join(',');
  return words('for', strength, tables && `of ${tables}`, wait !== 'wait' && wait);
}

function printHint({ action, purpose, indexes }: IndexHint): string {
  return words(action, 'index', purpose && `for ${purpose}`, quoteNames(indexes));
}

function printJsonColumns(path: string, columns: readonly JsonTableColumn[]): string {
  return `${quoteString(path)} columns (${columns.map(printJsonColumn).join(', ')})`;
}

function printJsonColumn(column: JsonTableColumn): string {
  if (column.kind === 'nested') return `nested path ${printJsonColumns(column.path, column.columns)}`;
  if (column.kind === 'ordinality') return `${quoteName(column.name)} for ordinality`;
  const head = `${quoteName(column.name)} ${printType(column.type)}`;
  const path = `path ${quoteString(column.path)}`;
  if (column.kind === 'exists') return `${head} exists ${path}`;
  return `${head} ${path} ${printFallback(column.onEmpty)} on empty ${printFallback(column.onError)} on error`;
}

function printFallback(fallback: JsonFallback): string {
  return fallback.kind === 'default' ? `default ${quoteString(fallback.json)}` : fallback.kind;
}

const PRINTER = new Printer();

export function printQuery(query: Query): string {
  return PRINTER.query(query);
}

export function printExpression(expression: Expression): string {
  return PRINTER.expression(expression);
}

/** Prints each column as the one that `rename` gives for it. */
export function printRenamed(expression: Expression, rename: (column: ColumnReference) => ColumnReference): string {
  return new RenamingPrinter(rename).expression(expression);
}

class RenamingPrinter extends Printer {
  constructor(private readonly rename: (column: ColumnReference) => ColumnReference) {
    super();
  }

  override expression(node: Expression): string {
    return super.expression(node.kind === 'column' ? this.rename(node) : node);
  }
}
