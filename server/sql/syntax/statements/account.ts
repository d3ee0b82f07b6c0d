/** Statements on users, roles and privileges. */
import type {
  Account,
  AccountReference,
  AccountStatement,
  PrivilegeLevel,
  PrivilegeSpecification,
  RoleSelection,
  UserOptions,
  UserSpecification,
} from '../ast/account.js';
import type { Draft } from '../grammar/nodes.js';
import type { Parser } from '../parser.js';

export function account(parser: Parser): Account {
  const user = parser.nameOrString();
  return { user, host: parser.type === 'at' ? parser.take().toLowerCase() : '%' };
}

export function accountReference(parser: Parser): AccountReference {
  if (parser.acceptAll('USER', '(', ')')) return 'current';
  if (!parser.accept('CURRENT_USER')) return account(parser);
  parser.acceptAll('(', ')');
  return 'current';
}

export function createUser(parser: Parser): AccountStatement {
  const ifNotExists = parser.ifNotExists();
  const users = parser.list(userSpecification);
  const defaultRoles = parser.acceptAll('DEFAULT', 'ROLE') ? parser.list(account) : [];
  return { kind: 'create-user', ifNotExists, users, defaultRoles, options: userOptions(parser) };
}

export function alterUser(parser: Parser): AccountStatement {
  const ifExists = parser.ifExists();
  const users = parser.list(userSpecification);
  if (parser.acceptAll('DEFAULT', 'ROLE')) {
    return { kind: 'set-default-role', roles: roleSelection(parser), accounts: users.map((user) => user.account) };
  }
  return { kind: 'alter-user', ifExists, users, options: userOptions(parser) };
}

/** Starts after `SET PASSWORD`. */
export function setPassword(parser: Parser): AccountStatement {
  const user: Draft<UserSpecification> = { account: parser.accept('FOR') ? accountReference(parser) : 'current' };
  if (parser.at('TO')) parser.refuse('random passwords');
  parser.expect('=');
  user.password = parser.accept('PASSWORD') ? parser.parenthesised(() => parser.string()) : parser.string();
  passwordReplacement(parser, user);
  return { kind: 'alter-user', ifExists: false, users: [user], options: {} };
}

function userSpecification(parser: Parser): UserSpecification {
  const user: Draft<UserSpecification> = { account: accountReference(parser) };
  if (parser.accept('IDENTIFIED')) {
    if (parser.accept('WITH')) user.plugin = parser.nameOrString().toLowerCase();
    if (parser.acceptAll('BY', 'RANDOM')) parser.refuse('random passwords');
    if (parser.accept('BY')) user.password = parser.string();
    else if (user.plugin === undefined) parser.fail();
    else if (parser.accept('AS')) user.hash = parser.bytes();
  }
  passwordReplacement(parser, user);
  if (parser.at('AND')) parser.refuse('multifactor authentication');
  return user;
}

function passwordReplacement(parser: Parser, user: Draft<UserSpecification>): void {
  if (parser.accept('REPLACE')) user.currentPassword = parser.string();
  if (parser.atAny('RETAIN', 'DISCARD')) parser.refuse('dual passwords');
}

function userOptions(parser: Parser): UserOptions {
  const options: Draft<UserOptions> = {};
  if (parser.accept('REQUIRE')) {
    if (parser.atAny('X509', 'CIPHER', 'ISSUER', 'SUBJECT')) parser.refuse(`REQUIRE ${parser.key}`);
    options.requireTls = parser.phrase('ssl', 'none') === 'ssl';
  }
  if (parser.accept('WITH')) resourceLimits(parser, options);
  for (;;) {
    if (parser.accept('ACCOUNT')) options.locked = parser.phrase('lock', 'unlock') === 'lock';
    else if (parser.accept('COMMENT')) options.comment = parser.string();
    else if (parser.accept('PASSWORD')) passwordPolicy(parser, options);
    else if (parser.atAny('FAILED_LOGIN_ATTEMPTS', 'PASSWORD_LOCK_TIME', 'ATTRIBUTE')) parser.refuse(parser.key);
    else return options;
  }
}

function resourceLimits(parser: Parser, options: Draft<UserOptions>): void {
  do {
    const name = parser.phrase(
      'max_user_connections',
      'max_queries_per_hour',
      'max_updates_per_hour',
      'max_connections_per_hour',
    );
    const limit = parser.integer();
    if (name === 'max_user_connections') options.maxConnections = limit;
    else if (limit > 0) parser.refuse(name.toUpperCase());
  } while (parser.key.startsWith('MAX_'));
}

/** Of the policies, only those that ask for nothing are accepted. */
function passwordPolicy(parser: Parser, options: Draft<UserOptions>): void {
  const asksNothing = parser.acceptPhrase(
    'expire default',
    'expire never',
    'history default',
    'reuse interval default',
    'require current default',
    'require current optional',
  );
  if (asksNothing) return;
  if (!parser.atAny('EXPIRE', 'HISTORY', 'REUSE', 'REQUIRE')) parser.fail();
  if (!parser.accept('EXPIRE') || parser.at('INTERVAL')) parser.refuse('password policies');
  options.passwordExpired = true;
}

export function createRole(parser: Parser): AccountStatement {
  return { kind: 'create-role', ifNotExists: parser.ifNotExists(), roles: parser.list(account) };
}

export function dropAccounts(parser: Parser, kind: 'drop-user' | 'drop-role'): AccountStatement {
  return { kind, ifExists: parser.ifExists(), accounts: parser.list(accountReference) };
}

export function renameUser(parser: Parser): AccountStatement {
  const renames = parser.list(() => {
    const from = accountReference(parser);
    parser.expect('TO');
    return { from, to: account(parser) };
  });
  return { kind: 'rename-user', renames };
}

export function roleSelection(parser: Parser): RoleSelection {
  const kind = parser.acceptPhrase('none', 'default', 'all');
  if (kind === 'all') return { kind, except: parser.accept('EXCEPT') ? parser.list(account) : [] };
  return kind ? { kind } : { kind: 'list', roles: parser.list(account) };
}

export function grant(parser: Parser): AccountStatement {
  if (listsRoles(parser)) {
    const roles = parser.list(account);
    parser.expect('TO');
    const accounts = parser.list(accountReference);
    return { kind: 'grant-role', roles, accounts, adminOption: parser.acceptAll('WITH', 'ADMIN', 'OPTION') };
  }
  const privileges = parser.list(privilege);
  const level = privilegeLevel(parser);
  parser.expect('TO');
  const accounts = parser.list(accountReference);
  const grantOption = parser.acceptAll('WITH', 'GRANT', 'OPTION');
  if (parser.at('AS')) parser.refuse('GRANT ... AS');
  return { kind: 'grant', privileges, level, accounts, grantOption };
}

export function revoke(parser: Parser): AccountStatement {
  const ifExists = parser.ifExists();
  const from = () => {
    parser.expect('FROM');
    const accounts = parser.list(accountReference);
    return { accounts, ifExists, ignoreUnknownUser: parser.acceptAll('IGNORE', 'UNKNOWN', 'USER') };
  };
  if (listsRoles(parser)) return { kind: 'revoke-role', roles: parser.list(account), ...from() };
  const privileges = parser.list(privilege);
  if (privileges.map(({ name }) => name).join() === 'ALL,GRANT OPTION' && parser.at('FROM'))
    return { kind: 'revoke-all', ...from() };
  return { kind: 'revoke', privileges, level: privilegeLevel(parser), ...from() };
}

/** Roles and privileges look alike, but only privileges have ON after them. */
function listsRoles(parser: Parser): boolean {
  if (parser.at('ALL')) return false;
  return parser.lookAhead(() => {
    while (!parser.atAny('ON', 'TO', 'FROM') && !parser.atStatementEnd() && !parser.atType('invalid')) parser.advance();
    return !parser.at('ON');
  });
}

function privilege(parser: Parser): PrivilegeSpecification {
  if (parser.acceptPhrase('all privileges', 'all')) return { name: 'ALL' };
  if (parser.at('PROXY')) parser.refuse('proxy users');
  const words = [parser.word()];
  while (parser.type === 'word' && !parser.atAny('ON', 'FROM', 'TO')) words.push(parser.take());
  return { name: words.join(' ').toUpperCase(), columns: parser.at('(') ? parser.names() : undefined };
}

function privilegeLevel(parser: Parser): PrivilegeLevel {
  parser.expect('ON');
  const kind = parser.acceptPhrase('table', 'procedure', 'function') ?? 'table';
  if (parser.acceptAll('*', '.', '*')) return { kind: 'global' };
  if (parser.accept('*')) return { kind: 'database' };
  const first = parser.name();
  if (!parser.accept('.')) return { kind, name: first };
  return parser.accept('*') ? { kind: 'database', database: first } : { kind, database: first, name: parser.word() };
}
