/**
 * The one table of options. It yields the flags, the environment variables, the keys of an option file, the system
 * variables and docs/options.md.
 */
import { COMPATIBILITY_VARIABLES } from './compatibility.js';
import { API_OPTIONS, ENGINE_OPTIONS, REPLICATION_OPTIONS, SERVER_OPTIONS } from './startup.js';
import type { Option } from './types.js';
import { FACTS, FIXED_VARIABLES, SQL_VARIABLES } from './variables.js';

export const OPTIONS = {
  ...SERVER_OPTIONS,
  ...API_OPTIONS,
  ...REPLICATION_OPTIONS,
  ...ENGINE_OPTIONS,
  ...SQL_VARIABLES,
  ...FIXED_VARIABLES,
  ...FACTS,
  ...COMPATIBILITY_VARIABLES,
};

export type OptionName = keyof typeof OPTIONS;
export type Options = { readonly [Name in OptionName]: (typeof OPTIONS)[Name]['default'] };

/** The deployment guide writes every name with this. */
export const GUIDE_PREFIX = 'tidesdb_';

/** The names that MySQL and MariaDB have for some of ours. */
export const ALIASES: ReadonlyMap<string, OptionName> = new Map([
  ['bind_address', 'host'],
  ['datadir', 'data_dir'],
  ['identity', 'last_insert_id'],
  ['tx_isolation', 'transaction_isolation'],
  ['tx_read_only', 'transaction_read_only'],
]);

const BY_NAME = new Map<string, Option>(Object.entries(OPTIONS));

export function canonicalName(written: string): string {
  const lower = written.toLowerCase().replaceAll('-', '_');
  const name = lower.startsWith(GUIDE_PREFIX) ? lower.slice(GUIDE_PREFIX.length) : lower;
  return ALIASES.get(name) ?? name;
}

export function findOption(name: string): Option | undefined {
  return BY_NAME.get(name);
}

/** Whether a flag, the environment or an option file can set it. */
export function isStartOption({ scope }: Option): boolean {
  return scope === 'startup' || scope === 'global' || scope === 'both';
}

export function withDefaults(given: Partial<Options>): Options {
  const entries = [...BY_NAME].map(([name, option]) => [name, given[name as OptionName] ?? option.default]);
  return Object.fromEntries(entries) as Options;
}
