/** Where a SELECT statement's rows go: to the client, or into variables. */
import type { Executable, PlanContext } from '../../context.js';
import { differentColumnCounts, noRowsFetched, tooManyRows } from '../../errors/query.js';
import type { QueryPlan } from '../../plan/types.js';
import type { VariableTarget } from '../../syntax/index.js';
import { variableSetter } from '../program/variables.js';
import { FOUND_ROWS, limitRows } from './row-operators.js';
import { takeRows } from './subquery.js';

export function sendRows(plan: QueryPlan, hasLimit: boolean): Executable {
  const { columns } = plan;
  return {
    columns,
    *run(frame) {
      const { output, session } = frame;
      const limit = hasLimit ? undefined : session.variable('sql_select_limit');
      const rows =
        typeof limit === 'number' && limit < Number.MAX_SAFE_INTEGER
          ? limitRows(plan.rows(frame), 0, limit)
          : plan.rows(frame);
      let sent = 0;
      // The columns wait for the first row, so that a query that fails at once gives nothing but its error.
      for (const batch of rows) {
        if (batch instanceof Promise) yield batch;
        if (batch instanceof Promise || batch.length === 0) continue;
        if (sent === 0) output.begin(columns);
        sent += batch.length;
        const full = output.write(batch);
        if (full) yield full;
      }
      if (sent === 0) output.begin(columns);
      session.foundRows = (hasLimit ? (frame.state.get(FOUND_ROWS) as number | undefined) : undefined) ?? sent;
      output.end();
      return undefined;
    },
  };
}

export function selectInto(plan: QueryPlan, targets: readonly VariableTarget[], context: PlanContext): Executable {
  if (targets.length !== plan.columns.length) throw differentColumnCounts();
  const setters = targets.map((target, i) => variableSetter(target, plan.columns[i].type, context));
  return {
    *run(frame) {
      const [row, second] = yield* takeRows(plan.rows(frame), 2);
      if (!row) frame.warn(noRowsFetched());
      row?.forEach((value, i) => setters[i](value, frame));
      if (second) throw tooManyRows();
      return { affectedRows: row ? 1 : 0 };
    },
  };
}
