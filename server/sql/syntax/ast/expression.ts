/**
 * Expressions. Only what a binder must understand has a node of its own; every other operator, and every function with
 * special syntax, is a `call`:
 *
 * | SQL                                         | name                                     | args        | keyword    |
 * | ------------------------------------------- | ---------------------------------------- | ----------- | ---------- |
 * | `+ - * / % & | ^ << >>`, `DIV`, `XOR`       | the symbol or word; `MOD` is `%`         | a, b        |            |
 * | `-a`, `~a`, `NOT a`, `!a`                   | `negate`, `~`, `not`, `not`              | a           |            |
 * | `a IS [NOT] NULL`, `TRUE`, `FALSE`          | `is null`, `is not null`, `is true`, ... | a           |            |
 * | `a LIKE b [ESCAPE c]`                       | `like`                                   | a, b[, c]   |            |
 * | `a REGEXP b`, `a RLIKE b`                   | `regexp_like`                            | a, b        |            |
 * | `a MEMBER OF (b)`                           | `member of`                              | a, b        |            |
 * | `a || b` under PIPES_AS_CONCAT              | `concat`                                 | a, b        |            |
 * | `a + INTERVAL n unit`, `DATE_ADD`, `ADDDATE`| `date_add`                               | a, n        | unit       |
 * | `a - INTERVAL n unit`, `DATE_SUB`, `SUBDATE`| `date_sub`                               | a, n        | unit       |
 * | `TIMESTAMPADD(unit, n, a)`                  | `date_add`                               | a, n        | unit       |
 * | `TIMESTAMPDIFF(unit, a, b)`                 | `timestampdiff`                          | a, b        | unit       |
 * | `EXTRACT(unit FROM a)`                      | `extract`                                | a           | unit       |
 * | `GET_FORMAT(DATE, a)`                       | `get_format`                             | a           | type       |
 * | `TRIM([side] [b] FROM a)`, `TRIM(a)`        | `trim`                                   | a[, b]      | side       |
 * | `POSITION(a IN b)`                          | `locate`                                 | a, b        |            |
 * | `SUBSTRING(a FROM b [FOR c])`, `SUBSTR`     | `substring`                              | a, b[, c]   |            |
 * | `CHAR(a, ... [USING charset])`              | `char`                                   | a, ...      | charset    |
 * | `CURRENT_DATE`, `LOCALTIME`, `UTC_TIME` ... | the word, with or without parentheses    | [digits]    |            |
 *
 * Names and keywords are in lower case. The rest is rewritten: `NOT LIKE` is `not` of `like`; `IS UNKNOWN` is `is null`;
 * `a->p` is `json_extract` and `a->>p` is `json_unquote` of it; `a SOUNDS LIKE b` compares two `soundex`; `BINARY a` is
 * a cast; `+a` is `a`; `JSON_VALUE(a, p RETURNING t)` is a cast of `json_value`.
 */
import type { OrderItem, Query } from './query.js';
import type { CastType } from './type.js';

export interface Literal {
  readonly kind: 'literal';
  readonly type:
    'integer' | 'decimal' | 'float' | 'string' | 'hex' | 'bit' | 'boolean' | 'null' | 'date' | 'time' | 'timestamp';
  /**
   * A number as written, with no sign; a string with its escapes resolved; an even number of hex digits; binary digits;
   * `1` or `0` for a boolean; nothing for NULL. Bytes that are not UTF-8 are the lone surrogates U+DC80 to U+DCFF.
   */
  readonly text: string;
  /** The introducer of a string, hex or bit literal, in lower case and without its underscore. */
  readonly charset?: string;
}

export interface ColumnReference {
  readonly kind: 'column';
  readonly database?: string;
  readonly table?: string;
  readonly name: string;
}

export interface CallExpression {
  readonly kind: 'call';
  /** In lower case, unless there is a `database`. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly keyword?: string;
  /** Makes it a stored function. */
  readonly database?: string;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '<=>';

export interface Comparison {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `a > ALL (query)`. `IN (query)` is `= ANY`, and `NOT IN (query)` is `<> ALL`. */
export interface QuantifiedComparison {
  readonly kind: 'quantified';
  readonly operator: ComparisonOperator;
  readonly quantifier: 'any' | 'all';
  readonly left: Expression;
  readonly query: Query;
}

export interface Between {
  readonly kind: 'between';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export interface InList {
  readonly kind: 'in';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly list: readonly Expression[];
}

export interface CaseExpression {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise?: Expression;
}

export type FrameBound =
  | { readonly kind: 'unbounded preceding' | 'current row' | 'unbounded following' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression; readonly unit?: string };

export interface WindowFrame {
  readonly units: 'rows' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export interface WindowSpecification {
  /** The named window that this one extends. */
  readonly base?: string;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: WindowFrame;
}

/** A name stands for a window of the WINDOW clause. */
export type Over = WindowSpecification | string;

export interface AggregateCall {
  readonly kind: 'aggregate';
  readonly name: string;
  /** Empty for `COUNT(*)`. */
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly orderBy?: readonly OrderItem[];
  readonly separator?: string;
  readonly over?: Over;
}

/** A function that exists only over a window, such as RANK or LAG. */
export interface WindowCall {
  readonly kind: 'window';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly over: Over;
}

export interface SystemVariable {
  readonly kind: 'system-variable';
  /** In lower case. */
  readonly name: string;
  readonly scope?: 'global' | 'session';
}

export interface MatchAgainst {
  readonly kind: 'match';
  readonly columns: readonly ColumnReference[];
  readonly against: Expression;
  readonly mode: 'natural' | 'boolean' | 'expansion';
}

export type Expression =
  | Literal
  | ColumnReference
  | CallExpression
  | Comparison
  | QuantifiedComparison
  | Between
  | InList
  | CaseExpression
  | AggregateCall
  | WindowCall
  | SystemVariable
  | MatchAgainst
  /** A `?`, counted from 0 within its statement. */
  | { readonly kind: 'parameter'; readonly index: number }
  /** Two operands or more, none of the same kind. */
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'subquery' | 'exists'; readonly query: Query }
  | { readonly kind: 'row'; readonly items: readonly Expression[] }
  | { readonly kind: 'cast'; readonly operand: Expression; readonly type: CastType }
  /** `CONVERT(operand USING charset)`. */
  | { readonly kind: 'convert'; readonly operand: Expression; readonly charset: string }
  | { readonly kind: 'collate'; readonly operand: Expression; readonly collation: string }
  /** Names of user variables are in lower case. */
  | { readonly kind: 'user-variable'; readonly name: string }
  /** `@name := value`. */
  | { readonly kind: 'assignment'; readonly name: string; readonly value: Expression }
  /** `DEFAULT(column)`, or a bare `DEFAULT` as the whole of an inserted or assigned value. */
  | { readonly kind: 'default'; readonly column?: ColumnReference }
  /** `VALUES(column)`. */
  | { readonly kind: 'inserted-value'; readonly column: ColumnReference };

/** An expression that a definition keeps, with the text that it was written as. */
export interface SourcedExpression {
  readonly expression: Expression;
  readonly text: string;
}
