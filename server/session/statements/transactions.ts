import type { Isolation } from '../../../engine/index.js';
import type { Executable, PlanContext } from '../../sql/context.js';
import type { StatementOf } from '../../sql/syntax/index.js';
import { command, waitIfNeeded } from './command.js';

export function planBegin({ readOnly, consistentSnapshot }: StatementOf<'begin'>): Executable {
  return command(function* ({ transactions, tableLocks }, frame) {
    yield* waitIfNeeded(transactions.commitIfInProgress());
    if (!tableLocks.isGlobal) tableLocks.release();
    transactions.begin({ readOnly });
    if (consistentSnapshot) frame.transaction.takeSnapshot();
  });
}

export function planEnd({ kind, chain, release }: StatementOf<'commit' | 'rollback'>): Executable {
  return command(function* ({ transactions, client }) {
    const chained = chain ? transactions.currentCharacteristics() : undefined;
    if (kind === 'commit') yield* waitIfNeeded(transactions.commit());
    else transactions.rollback();
    if (chained) transactions.begin(chained);
    if (release) client.disconnect();
  });
}

export function planSavepoint({
  kind,
  name,
}: StatementOf<'savepoint' | 'rollback-to-savepoint' | 'release-savepoint'>): Executable {
  return command(({ transactions }) => {
    if (kind === 'savepoint') transactions.savepoint(name);
    else if (kind === 'rollback-to-savepoint') transactions.rollbackTo(name);
    else transactions.release(name);
  });
}

export function planSetTransaction(statement: StatementOf<'set-transaction'>, context: PlanContext): Executable {
  const { scope, readOnly } = statement;
  const isolation = statement.isolation?.replace(' ', '-') as Isolation | undefined;
  if (scope === 'global') context.require('SYSTEM_VARIABLES_ADMIN');
  return command((session) => {
    if (!scope) return session.transactions.setNext({ isolation, readOnly });
    const variables = scope === 'global' ? session.instance.globals : session.variables;
    if (isolation) variables.set('transaction_isolation', isolation.toUpperCase());
    if (readOnly !== undefined) variables.set('transaction_read_only', readOnly);
  });
}
