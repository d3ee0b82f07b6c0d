/** What a table's definition says about the values of one row: defaults, generated columns and checks, compiled. */
import type { ColumnDefinition, TableDefinition } from '../../catalog/schema.js';
import type { Frame, PlanContext } from '../../context.js';
import { notSupported } from '../../errors/define.js';
import { checkViolated, noDefault, wrongSrid } from '../../errors/writes.js';
import { bindExpression } from '../../plan/index.js';
import { parseExpression } from '../../syntax/index.js';
import { retry, type Task } from '../../task.js';
import { DEFAULT_COLLATION, truth, zeroValue } from '../../values/index.js';
import type { Row } from '../../values/value.js';
import { type Setter, setterOf } from './setters.js';

/** What a `PlanContext` and a `Frame` have in common. */
export type Surroundings = Pick<PlanContext, 'engine' | 'catalog' | 'mode'>;

export class ColumnRules {
  /** By column. They are over a row that has the table's columns in their order. */
  readonly defaults: readonly (Setter | undefined)[];
  readonly generated: readonly Setter[];
  /** For the columns with ON UPDATE CURRENT_TIMESTAMP. */
  readonly touches: readonly Setter[];
  readonly notNull: readonly number[];
  readonly hasChecks: boolean;
  private readonly checks: readonly { readonly name: string; readonly test: ReturnType<typeof truth> }[];

  constructor(
    private readonly table: TableDefinition,
    surroundings: Surroundings,
  ) {
    const { columns } = table;
    const context = definitionContext(surroundings);
    const bind = (sql: string) =>
      bindExpression(parseExpression(sql), context, [{ name: table.name, columns, firstSlot: 0 }]);
    const setters = (sqlOf: (column: ColumnDefinition) => string | undefined) =>
      columns.map((column, slot) => {
        const sql = sqlOf(column);
        return sql === undefined ? undefined : setterOf(column, slot, bind(sql));
      });
    this.defaults = setters(({ defaultSql }) => defaultSql);
    this.generated = setters(({ generated }) => generated?.sql).filter((setter) => setter !== undefined);
    this.touches = setters(({ onUpdateNow, type }) =>
      onUpdateNow && 'fraction' in type ? `NOW(${type.fraction})` : undefined,
    ).filter((setter) => setter !== undefined);
    this.notNull = columns.flatMap(({ nullable }, column) => (nullable ? [] : column));
    this.checks = table.checks
      .filter(({ enforced }) => enforced)
      .map(({ name, sql }) => ({ name, test: truth(bind(sql)) }));
    this.hasChecks = this.checks.length > 0 || columns.some(({ srid }) => srid !== undefined);
  }

  /** Whether an INSERT has to give the column a value. */
  isRequired(column: number): boolean {
    const { nullable, autoIncrement, generated, type } = this.table.columns[column];
    return !nullable && !autoIncrement && !generated && !this.defaults[column] && type.kind !== 'enum';
  }

  /** The keyword DEFAULT as a value, in a row that has the table's columns from `firstSlot` on. */
  defaultSetter(column: number, firstSlot: number): Setter {
    const slot = firstSlot + column;
    const declared = this.defaults[column];
    if (declared)
      return { ...declared, slot, evaluate: (row, frame) => declared.evaluate(row.slice(firstSlot), frame) };
    const definition = this.table.columns[column];
    const isRequired = this.isRequired(column);
    const value = definition.nullable || definition.autoIncrement ? null : zeroValue(definition.type);
    const evaluate = (_: Row, frame: Frame) => {
      if (isRequired) frame.complain(noDefault(definition.name));
      return value;
    };
    return { slot, evaluate, assign: (given) => given };
  }

  /** A check fails only when it is false, not when it is NULL. */
  *check(row: Row, frame: Frame): Task<void> {
    for (const { name, test } of this.checks) {
      if ((yield* retry(() => test(row, frame))) === false) throw checkViolated(name);
    }
    this.table.columns.forEach(({ name, srid }, column) => {
      const shape = row[column];
      if (srid === undefined || typeof shape !== 'string') return;
      const given = Buffer.from(shape.slice(0, 4), 'latin1').readUInt32LE();
      if (given !== srid) throw wrongSrid(name, given, srid);
    });
  }
}

/** A definition's expressions can name only their own row, so they compile alike for every session and statement. */
function definitionContext({ engine, catalog, mode }: Surroundings): PlanContext {
  const refuse = (): never => {
    throw notSupported('tables, variables and stored functions in the definition of a table');
  };
  return {
    engine,
    catalog,
    mode,
    database: undefined,
    collation: DEFAULT_COLLATION,
    parameters: [],
    local: () => undefined,
    // They were counted when the table was defined.
    countTerms() {},
    routine: refuse,
    relation: refuse,
    past: refuse,
    pastRelation: refuse,
    tableFunction: refuse,
    require: refuse,
    insideView: refuse,
    storedFunction: refuse,
    systemVariable: refuse,
    userVariableType: refuse,
  };
}
