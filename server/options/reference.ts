/** The options as people read about them, in `--help` and in docs/options.md. */
import { COMPATIBILITY_VARIABLES } from './compatibility.js';
import { API_OPTIONS, ENGINE_OPTIONS, REPLICATION_OPTIONS, SERVER_OPTIONS } from './startup.js';
import { DURATION_UNITS_MS, printAmount, SIZE_UNITS, type Option } from './types.js';
import { FACTS, FIXED_VARIABLES, SQL_VARIABLES } from './variables.js';

interface Section {
  readonly title: string;
  readonly options: Readonly<Record<string, Option>>;
  readonly isInHelp?: boolean;
  readonly introduction?: string;
}

export const SECTIONS: readonly Section[] = [
  { title: 'Server', options: SERVER_OPTIONS, isInHelp: true },
  { title: 'Object store and replication', options: REPLICATION_OPTIONS, isInHelp: true },
  { title: 'Data API', options: API_OPTIONS, isInHelp: true },
  { title: 'Engine', options: ENGINE_OPTIONS, isInHelp: true },
  {
    title: 'System variables',
    options: SQL_VARIABLES,
    introduction: '`SET GLOBAL` lasts until the node stops, and does not reach other nodes.',
  },
  { title: 'Variables with one value', options: FIXED_VARIABLES, introduction: 'To set any other value is an error.' },
  { title: 'Read-only variables', options: FACTS },
  {
    title: 'Accepted, with no effect',
    options: COMPATIBILITY_VARIABLES,
    introduction:
      'Drivers, dumps and option files written for other servers read or set these. They change nothing here.',
  },
];

export function printDefault({ type, default: value }: Option): string {
  if (typeof value === 'boolean') return value ? 'ON' : 'OFF';
  if (typeof value === 'number' && type.scale) return printAmount(value, DURATION_UNITS_MS);
  if (typeof value === 'number' && type.isSize) return printAmount(value, SIZE_UNITS).toUpperCase();
  return String(value ?? '');
}
