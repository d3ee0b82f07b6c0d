/** The system variables that shape what SQL does, and the facts that it can ask for. */
import { unknownTimeZone } from '../sql/errors/values.js';
import {
  charsetOf,
  collationOf,
  DEFAULT_COLLATION,
  DEFAULT_SQL_MODE,
  parseSqlMode,
  TimeZone,
} from '../sql/values/index.js';
import {
  boolean,
  choice,
  GIB,
  integer,
  KIB,
  MAX_UNSIGNED,
  MIB,
  path,
  scoped,
  size,
  text,
  unsigned,
  type OptionType,
} from './types.js';

export const SERVER_VERSION = '8.4.0-neapdb';

const YEAR_SECONDS = 31_536_000;

const global = scoped('global');
const both = scoped('both');
const session = scoped('session');
const action = scoped('action');
const fact = scoped('fact');

const seconds = integer(1, YEAR_SECONDS);
const sqlMode: OptionType<string> = { expects: 'a list of mode flags', parse: (given) => parseSqlMode(given).text };
const charset: OptionType<string> = { expects: 'a character set', parse: (given) => charsetOf(given).name };
const collation: OptionType<string> = { expects: 'a collation', parse: (given) => collationOf(given).name };
const timeZone: OptionType<string> = {
  expects: 'SYSTEM, an offset or a named zone',
  parse(given) {
    const zone = TimeZone.parse(given);
    if (!zone) throw unknownTimeZone(given);
    return zone.name;
  },
};
const exactSeconds: OptionType<number> = {
  expects: 'a number of seconds',
  hasFraction: true,
  parse: (given) => (/^\d{1,10}(\.\d+)?$/.test(given) ? Number(given) : undefined),
};
const isolation = choice('READ-UNCOMMITTED', 'READ-COMMITTED', 'REPEATABLE-READ', 'SERIALIZABLE', 'SNAPSHOT');

export const SQL_VARIABLES = {
  autocommit: both(boolean, true, 'Whether each statement outside BEGIN commits by itself.'),
  transaction_isolation: both(isolation, 'REPEATABLE-READ', 'The isolation level of new transactions.'),
  transaction_read_only: both(boolean, false, 'Whether new transactions refuse writes.'),
  innodb_lock_wait_timeout: both(integer(1, GIB), 50, 'Seconds to wait for a row lock.'),
  lock_wait_timeout: both(seconds, YEAR_SECONDS, 'Seconds to wait for a change of schema, or for LOCK TABLES.'),
  replica_consistency: both(
    choice('eventual', 'strong'),
    'eventual',
    'With `strong`, a statement on a replica sees every commit that was in the bucket when it began.',
  ),

  sql_mode: both(sqlMode, DEFAULT_SQL_MODE, "MySQL's flags for syntax and strictness."),
  time_zone: both(timeZone, 'SYSTEM', 'The zone of NOW() and of TIMESTAMP values.'),
  timestamp: session(exactSeconds, 0, 'Fixes the time that NOW() gives. 0 means the clock.'),
  foreign_key_checks: both(boolean, true, 'Whether foreign keys are enforced.'),
  auto_increment_increment: both(integer(1, 65_535), 1, 'The step between AUTO_INCREMENT values.'),
  auto_increment_offset: both(integer(1, 65_535), 1, 'Where the AUTO_INCREMENT steps start.'),
  sql_select_limit: both(unsigned, MAX_UNSIGNED, 'The most rows that a SELECT without LIMIT gives.'),
  group_concat_max_len: both(unsigned, 1024, 'The most bytes that GROUP_CONCAT gives.'),
  max_sp_recursion_depth: both(integer(0, 255), 0, 'How many times a procedure may be called within itself.'),
  cte_max_recursion_depth: both(
    integer(0, 2 ** 32 - 1),
    1000,
    'The most rounds of a recursive common table expression.',
  ),
  block_encryption_mode: both(
    choice(
      ...['ecb', 'cbc', 'cfb1', 'cfb8', 'cfb128', 'ofb'].flatMap((mode) =>
        [128, 192, 256].map((bits) => `aes-${bits}-${mode}`),
      ),
    ),
    'aes-128-ecb',
    'The cipher of AES_ENCRYPT() and AES_DECRYPT().',
  ),
  default_week_format: both(integer(0, 7), 0, 'The mode of WEEK() when it is given none.'),
  sql_notes: both(boolean, true, 'Whether notes are kept among the warnings.'),
  max_error_count: both(integer(0, 65_535), 1024, 'The most warnings that are kept for SHOW WARNINGS.'),

  session_track_schema: both(boolean, true, 'Whether a client is told of a change of its default database.'),
  session_track_system_variables: both(
    text,
    'time_zone,autocommit,character_set_client,character_set_results,character_set_connection',
    'The variables whose changes a client is told of, or `*`.',
  ),

  character_set_client: both(charset, 'utf8mb4', 'The character set in which statements arrive.'),
  character_set_results: both(charset, 'utf8mb4', 'The character set in which text is sent. NULL means as stored.'),
  character_set_connection: both(charset, 'utf8mb4', 'The character set of string literals.'),
  collation_connection: both(collation, DEFAULT_COLLATION, 'The collation of string literals.'),
  character_set_server: both(charset, 'utf8mb4', 'The character set of new databases.'),
  collation_server: both(collation, DEFAULT_COLLATION, 'The collation of new databases.'),

  max_execution_time: both(integer(0, 2 ** 32 - 1), 0, 'Milliseconds after which a SELECT is stopped. 0 means never.'),
  slow_query_log: global(boolean, true, 'Whether slow statements are logged, without their literals.'),
  long_query_time: both(exactSeconds, 10, 'Seconds after which a statement counts as slow, such as 0.25.'),
  query_memory_limit: both(size(KIB), 32 * MIB, 'What one sort, join or grouping holds before it spills to disk.'),
  connection_memory_limit: both(
    size(KIB),
    128 * MIB,
    'What the user variables and prepared statements of a client may take.',
  ),
  max_transaction_size: both(
    size(KIB),
    64 * GIB,
    'The most bytes of rows and index entries that a transaction may write.',
  ),
  max_allowed_packet: global(size(KIB, 256 * MIB), 64 * MIB, 'The largest statement that a client may send.'),
  max_connections: global(integer(1, 100_000), 2000, 'The most clients at once.'),
  max_prepared_stmt_count: global(
    integer(0, 4_194_304),
    65_536,
    'The most prepared statements of all clients together.',
  ),
  require_secure_transport: global(boolean, false, 'Whether clients must use TLS or the Unix socket.'),
  local_infile: global(boolean, true, 'Whether LOAD DATA LOCAL may ask a client for a file.'),
  connect_timeout: global(seconds, 10, 'Seconds that a client has to log in.'),
  wait_timeout: both(seconds, 28_800, 'Seconds after which an idle client is disconnected.'),
  interactive_timeout: both(seconds, 28_800, 'The `wait_timeout` that an interactive client starts with.'),
  net_read_timeout: both(seconds, 30, 'Seconds to wait for the rest of a packet.'),
  net_write_timeout: both(seconds, 60, 'Seconds to wait for a client that has stopped reading its result.'),

  promote_primary: action(boolean, false, 'ON makes this replica the primary.'),
  promote_if_primary_gone: action(boolean, false, 'The same, but refused while the primary still writes.'),
  demote_primary: action(boolean, false, 'ON puts every commit in the bucket, and makes this primary a replica.'),
  scrub_now: action(boolean, false, 'ON checks and mends every table file at once, and fails if any stays damaged.'),
  backup_dir: action(path, undefined, 'Copies the database into this directory, which must be empty or absent.'),
  checkpoint_dir: action(path, undefined, 'Like `backup_dir`, but shares table files by hard links.'),
};

/** Those with no value here are looked up when they are read. */
export const FACTS = {
  version: fact(text, SERVER_VERSION, 'The MySQL version that is spoken.'),
  version_comment: fact(text, 'neapdb', 'The product.'),
  version_compile_os: fact(text, undefined, 'The operating system.'),
  version_compile_machine: fact(text, undefined, 'The processor.'),
  protocol_version: fact(integer(), 10, 'The version of the client/server protocol.'),
  have_ssl: fact(text, undefined, 'YES if the server has a certificate.'),
  hostname: fact(text, undefined, "The machine's name."),
  system_time_zone: fact(text, undefined, 'The zone that SYSTEM stands for.'),
  read_only: fact(boolean, undefined, 'ON unless this node is the primary.'),
  super_read_only: fact(boolean, undefined, 'The same as `read_only`.'),
  innodb_read_only: fact(boolean, undefined, 'The same as `read_only`.'),
  lower_case_table_names: fact(integer(), 0, 'Names of databases and tables are case-sensitive.'),
  lower_case_file_system: fact(boolean, false, 'Names do not depend on the file system.'),
  character_set_system: fact(text, 'utf8mb3', 'The character set of names.'),
  character_set_database: fact(text, undefined, 'The character set of the current database.'),
  collation_database: fact(text, undefined, 'The collation of the current database.'),
  last_insert_id: fact(unsigned, undefined, 'What LAST_INSERT_ID() gives.'),
  in_transaction: fact(boolean, undefined, 'Whether a transaction is open.'),
  warning_count: fact(integer(), undefined, 'The warnings, notes and errors of the statement before.'),
  error_count: fact(integer(), undefined, 'The errors of the statement before.'),
};

/** These would change results. Programs set them to be sure, which succeeds for the one value that we have. */
export const FIXED_VARIABLES = {
  completion_type: both(choice('NO_CHAIN'), 'NO_CHAIN', 'COMMIT starts no new transaction.'),
  default_collation_for_utf8mb4: both(choice(DEFAULT_COLLATION), DEFAULT_COLLATION, 'What utf8mb4 alone means.'),
  div_precision_increment: both(only(integer(), 4), 4, 'The digits that a division adds.'),
  explicit_defaults_for_timestamp: both(only(boolean, true), true, 'TIMESTAMP columns get no hidden defaults.'),
  lc_time_names: both(choice('en_US'), 'en_US', 'The language of the names of days and months.'),
  sql_auto_is_null: both(only(boolean, false), false, 'IS NULL does not find the row just inserted.'),
  sql_generate_invisible_primary_key: both(only(boolean, false), false, 'A table may have no primary key.'),
  sql_require_primary_key: both(only(boolean, false), false, 'A table may have no primary key.'),
  sql_safe_updates: both(only(boolean, false), false, 'UPDATE and DELETE need no key in their WHERE.'),
};

function only<T extends boolean | number>(type: OptionType<T>, value: T): OptionType<T> {
  return {
    ...type,
    expects: typeof value === 'number' ? String(value) : value ? 'ON' : 'OFF',
    parse: (given) => (type.parse(given) === value ? value : undefined),
  };
}
