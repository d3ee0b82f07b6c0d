/** Where binding starts, and the choice among the kinds of query. */
import type { PlanContext } from '../../context.js';
import type { Query } from '../../syntax/index.js';
import { Block } from '../block.js';
import type { BoundQuery } from '../node.js';
import { withCommonTables } from './common-table.js';
import { bindScalar } from './expression.js';
import { type Binder, NO_NAMES, type Scope } from './scope.js';
import { countNodes } from './search.js';
import { bindSelect } from './select.js';
import { bindSetOperation, bindValues } from './set-operation.js';

/** The scope around everything in `statement`. */
export function rootScope(statement: object, context: PlanContext, feedsWrite = false): Scope {
  let assigns: boolean | undefined;
  const binder: Binder = {
    expression: bindScalar,
    query: bindQuery,
    feedsWrite,
    assignsVariables: () => (assigns ??= countNodes(statement, ({ kind }) => kind === 'assignment') > 0),
    variableTypes: new Map(),
    tables: [],
    computedFirst: [],
    selects: 0,
  };
  return { ...NO_NAMES, binder, context, block: new Block(undefined), clause: 'field list' };
}

function bindQuery(query: Query, enclosing: Scope, type: string): BoundQuery {
  const outer = withCommonTables(query, enclosing);
  if (query.kind === 'select') return bindSelect(query, outer, type);

  const body = bindBody(query, outer, type);
  const { orderBy, limit } = query;
  if (!orderBy && !limit) return body;
  const [first] = query.kind === 'set-operation' ? query.operands : [];
  const calcFoundRows = first?.kind === 'select' && first.calcFoundRows;
  return bindSelect(
    { kind: 'select', distinct: false, items: [{ kind: 'star' }], orderBy, limit, calcFoundRows },
    outer,
    'UNION RESULT',
    body,
  );
}

function bindBody(query: Exclude<Query, { kind: 'select' }>, outer: Scope, type: string): BoundQuery {
  switch (query.kind) {
    case 'set-operation':
      return bindSetOperation(query, outer, type);
    case 'values':
      return bindValues(query, outer);
    case 'nested':
      return bindQuery(query.query, outer, type);
  }
}
