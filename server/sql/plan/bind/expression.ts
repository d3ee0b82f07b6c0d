/** From an expression's tree to its compiled form. */
import { notSupported } from '../../errors/define.js';
import { invalidGroupFunction, operandColumns, unknownColumn, windowFunctionMisplaced } from '../../errors/query.js';
import { noDefault } from '../../errors/writes.js';
import { type ColumnReference, type Expression, parseExpression } from '../../syntax/index.js';
import { assigner, cast, castType, collate, convertUsing, literalValue } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { type Bound, compose, leaf, literal, NULL_LITERAL, uniqueKey } from '../bound.js';
import { bindAggregate } from './aggregates.js';
import { bindCall } from './call.js';
import { among, between, compareTuples, isRow, type Tuple } from './comparison.js';
import { amongLiterals } from './literal-list.js';
import { bindCase, connect, negate } from './logic.js';
import { bindMatch } from './match.js';
import { bindColumn, findField, nameOf, type Scope } from './scope.js';
import { bindExists, bindQuantified, bindSingleRow } from './subquery.js';
import { bindAssignment, bindUserVariable } from './variables.js';

/** A longer literal is a BLOB to be stored, and not worth comparing with others. */
const MAX_KEYED_LENGTH = 2 ** 20;

export function bindScalar(expression: Expression, scope: Scope): Bound {
  const tuple = bindTuple(expression, scope);
  if (isRow(tuple)) throw operandColumns(1);
  return tuple;
}

function bindTuple(expression: Expression, scope: Scope): Tuple {
  scope.context.countTerms(1);
  const intercepted = scope.intercept?.(expression);
  if (intercepted) return opaque(intercepted);
  const bound = bindNode(expression, scope);
  if ((isRow(bound) ? (bound[0] as Bound) : bound).varies) scope.block.varies = true;
  return isRow(bound) || !scope.substitute ? bound : scope.substitute(bound);
}

function bindNode(node: Expression, scope: Scope): Tuple {
  const { context } = scope;
  const scalar = (expression: Expression) => bindScalar(expression, scope);
  const tuple = (expression: Expression) => bindTuple(expression, scope);
  const unary = (name: string, operand: Expression, compile: (arg: Bound) => Operand) =>
    compose(name, [scalar(operand)], ([arg]) => compile(arg));

  switch (node.kind) {
    case 'literal': {
      const { type, value } = literalValue(node, context.collation);
      if (node.text.length > MAX_KEYED_LENGTH) return literal(type, value, uniqueKey());
      return literal(type, value, `${node.type}${node.charset ?? ''} ${node.text.length}:${node.text}`);
    }
    case 'parameter': {
      const { index } = node;
      const { type } = context.parameters[index];
      return leaf(`?${index}`, {
        type,
        nullable: true,
        constant: true,
        evaluate: (_, frame) => frame.parameters[index],
      });
    }
    case 'column':
      return bindColumn(node, scope);
    case 'call':
      return node.name === 'grouping' ? bindGrouping(node.args, scope) : bindCall(node, scope);
    case 'and':
    case 'or':
      return connect(node.kind, node.operands.map(scalar));
    case 'comparison':
      return compareTuples(node.operator, tuple(node.left), tuple(node.right));
    case 'between':
      return negateIf(node.negated, between(scalar(node.operand), scalar(node.low), scalar(node.high)));
    case 'in':
      return negateIf(node.negated, bindIn(tuple(node.operand), node.list, scope));
    case 'case':
      return bindCase(node, scope);
    case 'row':
      return node.items.map(tuple);
    case 'subquery': {
      const columns = bindSingleRow(node.query, scope);
      return columns.length === 1 ? columns[0] : columns;
    }
    case 'exists':
      return bindExists(node.query, scope);
    case 'quantified':
      return bindQuantified(tuple(node.left), node.operator, node.quantifier === 'all', node.query, scope);
    case 'cast':
      return unary(JSON.stringify(node.type), node.operand, (arg) =>
        cast(arg, castType(node.type, arg.type, context.collation)),
      );
    case 'convert':
      return unary(`using ${node.charset}`, node.operand, (arg) => convertUsing(arg, node.charset));
    case 'collate':
      return unary(`collate ${node.collation}`, node.operand, (arg) => collate(arg, node.collation));
    case 'aggregate':
    case 'window':
      if (node.kind === 'aggregate' && node.over === undefined) return bindAggregate(node, scope);
      if (!scope.windows) throw windowFunctionMisplaced(node.name);
      return scope.windows.add(node, scope);
    case 'user-variable':
      return bindUserVariable(node.name, scope);
    case 'assignment':
      return bindAssignment(node.name, scalar(node.value), scope);
    case 'system-variable':
      return leaf(`@@${node.scope}.${node.name}`, { ...context.systemVariable(node.name, node.scope), constant: true });
    case 'default':
      if (!node.column) throw notSupported('DEFAULT here');
      return bindDefault(node.column, scope);
    case 'inserted-value':
      return NULL_LITERAL;
    case 'match':
      return bindMatch(node, scope);
  }
}

function bindIn(operand: Tuple, list: readonly Expression[], scope: Scope): Bound {
  const quick = isRow(operand) ? undefined : amongLiterals(operand, list, scope.context);
  return (
    quick ??
    among(
      operand,
      list.map((item) => bindTuple(item, scope)),
    )
  );
}

/** Nothing is known of what it reads, so it is never taken for a constant unless it says so. */
function opaque(operand: Operand): Bound {
  return leaf(uniqueKey(), operand, { varies: !operand.constant && !operand.literal });
}

function negateIf(negated: boolean, bound: Bound): Bound {
  return negated ? negate(bound) : bound;
}

function bindGrouping(args: readonly Expression[], scope: Scope): Bound {
  if (!scope.aggregates) throw invalidGroupFunction();
  return scope.aggregates.grouping(args.map((arg) => bindScalar(arg, { ...scope, substitute: undefined })));
}

function bindDefault(reference: ColumnReference, scope: Scope): Bound {
  const field = findField(scope, reference, scope.clause);
  if (!field) throw unknownColumn(nameOf(reference), scope.clause);
  const { name, type, nullable } = field.description;
  const sql = field.definition?.defaultSql;
  if (sql === undefined && !nullable) throw noDefault(name);
  return compose('default', [sql === undefined ? NULL_LITERAL : bindScalar(parseExpression(sql), scope)], ([value]) => {
    const assign = assigner(value.type, type, name);
    return { type, nullable, evaluate: (row, frame) => assign(value.evaluate(row, frame), frame, 1) };
  });
}
