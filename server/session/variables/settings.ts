/** The variables that every statement needs, in the form that it needs them. They are derived again after each SET. */
import type { Isolation } from '../../../engine/index.js';
import type { OptionName } from '../../options/table.js';
import type { SqlMode } from '../../sql/values/environment.js';
import {
  charsetOf,
  collationOf,
  parseSqlMode,
  TimeZone,
  type Charset,
  type Collation,
} from '../../sql/values/index.js';
import type { CollationName } from '../../sql/values/type.js';
import type { Value } from '../../sql/values/value.js';

/** The longest delay that a timer can have. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export interface Settings {
  readonly autocommit: boolean;
  readonly isolation: Isolation;
  readonly readOnly: boolean;
  readonly strongReads: boolean;
  readonly rowLockTimeoutMs: number;
  readonly metadataLockTimeoutMs: number;
  readonly maxExecutionMs: number;
  readonly slowStatementMs: number;
  readonly memoryLimitBytes: number;
  readonly maxTransactionBytes: number;
  readonly mode: SqlMode;
  readonly timeZone: TimeZone;
  readonly fixedTimeMicros: number | undefined;
  readonly clientCharset: Charset;
  /** Of string literals. */
  readonly collation: CollationName;
  /** Text is sent in its character set; without one, as it is stored. */
  readonly resultsCollation: Collation | undefined;
  /** Equal when the mode and the collation are. */
  readonly planKey: string;
}

export function deriveSettings(values: ReadonlyMap<string, Value>): Settings {
  const text = (name: OptionName) => values.get(name) as string;
  const number = (name: OptionName) => values.get(name) as number;
  const { mode } = parseSqlMode(text('sql_mode'));
  const collation = collationOf(text('collation_connection'));
  return {
    autocommit: number('autocommit') === 1,
    isolation: text('transaction_isolation').toLowerCase() as Isolation,
    readOnly: number('transaction_read_only') === 1,
    strongReads: text('replica_consistency') === 'strong',
    rowLockTimeoutMs: Math.min(number('innodb_lock_wait_timeout') * 1000, MAX_TIMEOUT_MS),
    metadataLockTimeoutMs: Math.min(number('lock_wait_timeout') * 1000, MAX_TIMEOUT_MS),
    maxExecutionMs: number('max_execution_time'),
    slowStatementMs: number('long_query_time') * 1000,
    memoryLimitBytes: number('query_memory_limit'),
    maxTransactionBytes: number('max_transaction_size'),
    mode,
    timeZone: TimeZone.parse(text('time_zone')) ?? TimeZone.SYSTEM,
    fixedTimeMicros: Math.round(number('timestamp') * 1e6) || undefined,
    clientCharset: charsetOf(text('character_set_client')),
    collation: collation.name,
    resultsCollation: resultsCollationOf(text('character_set_results'), collation),
    planKey: `${Object.values(mode).map(Number).join('')}.${collation.id}`,
  };
}

function resultsCollationOf(charset: string | null, connection: Collation): Collation | undefined {
  if (charset === null || charset === 'binary') return undefined;
  return charset === connection.charset.name ? connection : collationOf(charsetOf(charset).defaultCollation);
}
