/** Variables that drivers, dumps, ORMs and option files read or set, and that have no effect here. */
import { boolean, choice, integer, KIB, MAX_UNSIGNED, MIB, scoped, size, text, unsigned } from './types.js';

const startup = scoped('startup');
const global = scoped('global');
const both = scoped('both');
const session = scoped('session');
const fact = scoped('fact');

export const COMPATIBILITY_VARIABLES = {
  plugin_load_add: startup(text, undefined),
  unified_memtable: startup(boolean, true),
  skip_name_resolve: startup(boolean, true),
  flush_threads: startup(integer(), 1),
  compaction_threads: startup(integer(), 1),

  big_tables: both(boolean, false),
  binlog_format: both(choice('MIXED', 'STATEMENT', 'ROW'), 'ROW'),
  binlog_row_image: both(choice('MINIMAL', 'NOBLOB', 'FULL'), 'FULL'),
  character_set_filesystem: both(text, 'binary'),
  default_storage_engine: both(text, 'InnoDB'),
  default_tmp_storage_engine: both(text, 'InnoDB'),
  general_log: global(boolean, false),
  group_replication_consistency: both(text, 'EVENTUAL'),
  gtid_purged: global(text, ''),
  information_schema_stats_expiry: both(integer(), 0),
  innodb_buffer_pool_size: global(size(), 128 * MIB),
  innodb_default_row_format: global(text, 'dynamic'),
  innodb_file_per_table: global(boolean, true),
  innodb_stats_on_metadata: global(boolean, false),
  innodb_strict_mode: both(boolean, true),
  join_buffer_size: both(size(), 256 * KIB),
  lc_messages: both(text, 'en_US'),
  log_bin_trust_function_creators: global(boolean, true),
  max_heap_table_size: both(size(), 16 * MIB),
  max_join_size: both(unsigned, MAX_UNSIGNED),
  max_sort_length: both(size(), KIB),
  net_buffer_length: both(size(), 16 * KIB),
  optimizer_search_depth: both(integer(), 62),
  optimizer_switch: both(text, ''),
  profiling: both(boolean, false),
  server_id: global(integer(), 1),
  session_track_gtids: both(text, 'OFF'),
  session_track_state_change: both(boolean, false),
  session_track_transaction_info: both(text, 'OFF'),
  sort_buffer_size: both(size(), 256 * KIB),
  sql_big_selects: both(boolean, true),
  sql_buffer_result: both(boolean, false),
  sql_log_bin: session(boolean, true),
  sql_log_off: both(boolean, false),
  sql_quote_show_create: both(boolean, true),
  sql_warnings: both(boolean, false),
  tmp_table_size: both(size(), 16 * MIB),
  unique_checks: both(boolean, true),

  event_scheduler: fact(text, 'DISABLED'),
  gtid_executed: fact(text, ''),
  gtid_mode: fact(text, 'OFF'),
  have_query_cache: fact(text, 'NO'),
  init_connect: fact(text, ''),
  innodb_autoinc_lock_mode: fact(integer(), 2),
  innodb_page_size: fact(size(), 16 * KIB),
  license: fact(text, ''),
  log_bin: fact(boolean, false),
  max_user_connections: fact(integer(), 0),
  performance_schema: fact(boolean, false),
  query_cache_size: fact(size(), 0),
  query_cache_type: fact(text, 'OFF'),
};
