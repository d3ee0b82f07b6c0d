/** What the server is made of, and who is connected to it. */
import { performance } from 'node:perf_hooks';
import type { Session } from '../session/session.js';
import { sessionOf } from '../session/statements/command.js';
import type { Frame } from '../sql/context.js';
import type { Charset, Collation } from '../sql/values/index.js';
import { count, integer, type Shape, text, word } from './shape.js';
import { ENGINE_NAME } from './tables.js';

const SHORT_STATEMENT_LENGTH = 100;

export const CHARSET = {
  CHARACTER_SET_NAME: word(({ name }: Charset) => name),
  DEFAULT_COLLATE_NAME: word(({ defaultCollation }: Charset) => defaultCollation),
  DESCRIPTION: word(({ description }: Charset) => description),
  MAXLEN: count(({ maxBytes }: Charset) => maxBytes),
};

export const SHOW_CHARSET: Shape<Charset> = {
  Charset: CHARSET.CHARACTER_SET_NAME,
  Description: CHARSET.DESCRIPTION,
  'Default collation': CHARSET.DEFAULT_COLLATE_NAME,
  Maxlen: CHARSET.MAXLEN,
};

export const COLLATION_CHARSET = {
  COLLATION_NAME: word(({ name }: Collation) => name),
  CHARACTER_SET_NAME: word(({ charset }: Collation) => charset.name),
};

export const COLLATION = {
  ...COLLATION_CHARSET,
  ID: count(({ id }: Collation) => id),
  IS_DEFAULT: word(({ isDefault }: Collation) => (isDefault ? 'Yes' : '')),
  IS_COMPILED: word<Collation>('Yes'),
  SORTLEN: count<Collation>(1),
  PAD_ATTRIBUTE: word(({ padSpace }: Collation) => (padSpace ? 'PAD SPACE' : 'NO PAD')),
};

export const SHOW_COLLATION: Shape<Collation> = {
  Collation: COLLATION.COLLATION_NAME,
  Charset: COLLATION.CHARACTER_SET_NAME,
  Id: COLLATION.ID,
  Default: COLLATION.IS_DEFAULT,
  Compiled: COLLATION.IS_COMPILED,
  Sortlen: COLLATION.SORTLEN,
  Pad_attribute: COLLATION.PAD_ATTRIBUTE,
};

/** Only the reserved words are listed: they are those that a tool has to quote. */
export const KEYWORD: Shape<string> = { WORD: word((name) => name), RESERVED: integer(1) };

export const ENGINE_NAMES = [ENGINE_NAME, 'NEAPDB', 'TIDESDB'];

export const ENGINE: Shape<string> = {
  ENGINE: word((name) => name),
  SUPPORT: word((name) => (name === ENGINE_NAME ? 'DEFAULT' : 'YES')),
  COMMENT: word("A name of neapdb's LSM engine: transactions, row-level locking, and foreign keys"),
  TRANSACTIONS: word('YES'),
  XA: word('NO'),
  SAVEPOINTS: word('YES'),
};

export const SHOW_ENGINES: Shape<string> = {
  Engine: ENGINE.ENGINE,
  Support: ENGINE.SUPPORT,
  Comment: ENGINE.COMMENT,
  Transactions: ENGINE.TRANSACTIONS,
  XA: ENGINE.XA,
  Savepoints: ENGINE.SAVEPOINTS,
};

export const PLUGIN_NAMES = [...ENGINE_NAMES, 'mysql_native_password', 'caching_sha2_password'];

export const PLUGIN: Shape<string> = {
  PLUGIN_NAME: word((name) => name),
  PLUGIN_VERSION: word('1.0'),
  PLUGIN_STATUS: word('ACTIVE'),
  PLUGIN_TYPE: word((name) => (ENGINE_NAMES.includes(name) ? 'STORAGE ENGINE' : 'AUTHENTICATION')),
  PLUGIN_TYPE_VERSION: word('1.0'),
  PLUGIN_LIBRARY: word(null),
  PLUGIN_LIBRARY_VERSION: word(null),
  PLUGIN_AUTHOR: word(null),
  PLUGIN_DESCRIPTION: word(null),
  PLUGIN_LICENSE: word(null),
  LOAD_OPTION: word('FORCE'),
};

export const SHOW_PLUGINS: Shape<string> = {
  Name: PLUGIN.PLUGIN_NAME,
  Status: PLUGIN.PLUGIN_STATUS,
  Type: PLUGIN.PLUGIN_TYPE,
  Library: PLUGIN.PLUGIN_LIBRARY,
  License: PLUGIN.PLUGIN_LICENSE,
};

/** Without PROCESS, an account sees only its own connections. */
export function visibleSessions(frame: Frame): Session[] {
  const session = sessionOf(frame);
  return [...session.instance.sessions.values()].filter(
    (other) => session.privileges.has('PROCESS') || session.owns(other),
  );
}

/** A statement that sets a password is not shown. */
function statementOf({ activity }: Session): string | undefined {
  return activity && (/\b(identified|password)\b/i.test(activity.text) ? '(may hold a password)' : activity.text);
}

export const PROCESS: Shape<Session> = {
  ID: count(({ connectionId }) => connectionId),
  USER: word(({ client }) => client.user),
  HOST: word(({ client }) => client.host),
  DB: word(({ database }) => database),
  COMMAND: word(({ activity }) => (activity ? 'Query' : 'Sleep')),
  TIME: integer(({ lastStartedMs }) => Math.floor((performance.now() - lastStartedMs) / 1000)),
  STATE: word(({ activity }) => (activity ? 'executing' : '')),
  INFO: text(statementOf),
};

export function showProcessShape(full: boolean): Shape<Session> {
  const { ID: Id, USER: User, HOST: Host, DB: db, COMMAND: Command, TIME: Time, STATE: State } = PROCESS;
  const Info = text((session: Session) => statementOf(session)?.slice(0, full ? undefined : SHORT_STATEMENT_LENGTH));
  return { Id, User, Host, db, Command, Time, State, Info };
}
