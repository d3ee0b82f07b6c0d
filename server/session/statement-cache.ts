/** The statements that the server has seen lately, by their text or else by their shape. */
import { SqlError } from '../sql/errors/define.js';
import { syntaxErrorAt } from '../sql/errors/syntax.js';
import { parseStatement } from '../sql/syntax/index.js';
import type { TypedValue } from '../sql/values/operand.js';
import type { Dialect } from './plan-context.js';
import { Prepared } from './prepared.js';
import { RecentMap } from './recent-map.js';
import { fillShape, interchangeableParameters, shapeOf, type Shape } from './shape.js';

/** Longer statements are bulk loads, which do not come twice. */
const MAX_CACHED_LENGTH = 16 * 1024;
const NO_PARAMETERS: readonly TypedValue[] = [];

/** A statement with the values to run it on. */
export interface Call {
  readonly prepared: Prepared;
  readonly parameters: readonly TypedValue[];
}

interface KnownShape {
  /** Which literals may be parameters. */
  readonly interchangeable: ReadonlySet<number>;
  /** Present if all of them may. */
  readonly prepared?: Prepared;
}

export class StatementCache {
  private readonly statements = new RecentMap<Prepared>();
  private readonly shapes = new RecentMap<KnownShape>();

  /** The first statement of `sql`, which may have placeholders. */
  prepare(sql: string, dialect: Dialect): Prepared {
    if (sql.length > MAX_CACHED_LENGTH) return parse(sql, dialect);
    const key = dialect.key + sql;
    return this.statements.get(key) ?? this.statements.set(key, parse(sql, dialect));
  }

  /** The statement that starts at `offset` of a text without placeholders. */
  call(sql: string, offset: number, dialect: Dialect): Call {
    const shape = offset === 0 && sql.length <= MAX_CACHED_LENGTH ? shapeOf(sql, dialect) : undefined;
    const shaped = shape && this.callShape(shape, dialect);
    if (shaped) return shaped;
    const prepared = offset === 0 ? this.prepare(sql, dialect) : parse(sql, dialect, offset);
    if (prepared.parameterCount > 0) throw syntaxErrorAt(sql, sql.indexOf('?', offset));
    return { prepared, parameters: NO_PARAMETERS };
  }

  private callShape(shape: Shape, dialect: Dialect): Call | undefined {
    const key = dialect.key + shape.text;
    const { interchangeable, prepared } = this.shapes.get(key) ?? this.shapes.set(key, studyShape(shape, dialect));
    if (prepared) return { prepared, parameters: shape.values };
    if (interchangeable.size === 0) return undefined;
    const { text, values } = fillShape(shape, interchangeable);
    return { prepared: this.prepare(text, dialect), parameters: values };
  }
}

function parse(sql: string, dialect: Dialect, offset = 0): Prepared {
  return new Prepared(parseStatement(sql, dialect.mode, offset), dialect);
}

function studyShape(shape: Shape, dialect: Dialect): KnownShape {
  try {
    const prepared = parse(shape.text, dialect);
    const interchangeable = interchangeableParameters(prepared.statement);
    return interchangeable.size === shape.values.length ? { interchangeable, prepared } : { interchangeable };
  } catch (error) {
    // A literal stands where a placeholder cannot, or the statement is wrong. Its own text will tell.
    if (error instanceof SqlError) return { interchangeable: new Set() };
    throw error;
  }
}
