/** The SHOW statements about the session and the server. */
import { showCreateUser, showGrants, showPrivileges } from '../../introspection/grants.js';
import { catalogListing } from '../../introspection/show.js';
import type { Executable } from '../../sql/context.js';
import { notSupported } from '../../sql/errors/define.js';
import { unknownEngine } from '../../sql/errors/schema.js';
import type { ShowStatement } from '../../sql/syntax/index.js';
import { GUIDE_PREFIX } from '../../options/table.js';
import type { SessionPlanContext } from '../plan-context.js';
import { ENGINE_STATUS, REPLICA_STATUS, STATUS_VARIABLES } from '../status.js';
import { variableListing } from '../variables/reading.js';
import { sessionOf } from './command.js';
import { listing, numberColumn, planListing, textColumn, type Listing } from './listing.js';

const OUR_ENGINE_NAMES = ['neapdb', 'tidesdb', 'innodb'];

export function planShow(statement: ShowStatement, context: SessionPlanContext): Executable {
  return planListing(catalogListing(statement, context) ?? listingOf(statement, context), statement, context);
}

function listingOf(statement: ShowStatement, context: SessionPlanContext): Listing {
  switch (statement.what) {
    case 'warnings':
    case 'errors':
      return statement.count ? conditionCount(statement.what) : conditions(statement.what);
    case 'variables':
      return variableListing(statement.scope, /^tidesdb/i.test(statement.like ?? '') ? GUIDE_PREFIX : '');
    case 'status':
      return STATUS_VARIABLES;
    case 'engine status':
      if (!OUR_ENGINE_NAMES.includes(statement.engine.toLowerCase())) throw unknownEngine(statement.engine);
      context.require('PROCESS');
      return ENGINE_STATUS;
    case 'replica status':
      context.require('REPLICATION CLIENT');
      return REPLICA_STATUS;
    case 'grants':
      return showGrants(statement.account, statement.using, context.currentAccount());
    case 'create user':
      return showCreateUser(statement.account, context.currentAccount());
    case 'privileges':
      return showPrivileges();
    default:
      throw notSupported(`SHOW ${statement.what.toUpperCase()}`);
  }
}

function conditions(what: 'warnings' | 'errors'): Listing {
  return listing([textColumn('Level', 7), numberColumn('Code'), textColumn('Message', 512)], (frame) =>
    sessionOf(frame)
      .diagnostics.conditions.filter(({ level }) => what === 'warnings' || level === 'Error')
      .map(({ level, error }) => [level, error.code, error.message]),
  );
}

function conditionCount(what: 'warnings' | 'errors'): Listing {
  return listing([numberColumn(`@@session.${what.slice(0, -1)}_count`)], (frame) => {
    const { count, errorCount } = sessionOf(frame).diagnostics;
    return [[what === 'warnings' ? count : errorCount]];
  });
}
