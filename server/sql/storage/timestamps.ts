/** A TIMESTAMP is stored in UTC, and seen in the session's time zone. Every other value is stored as it is seen. */
import type { ColumnDefinition } from '../catalog/schema.js';
import type { Environment } from '../values/environment.js';
import type { DateTime } from '../values/index.js';
import type { SqlType } from '../values/type.js';
import type { Row, Value } from '../values/value.js';
import type { ColumnSlot } from './types.js';

export function storedValue(type: SqlType, value: Value, environment: Environment): Value {
  return type.kind === 'timestamp' && value !== null ? environment.timeZone.toUtc(value as DateTime) : value;
}

export function timestampSlots(columns: readonly ColumnDefinition[], wanted: readonly ColumnSlot[]): number[] {
  return wanted.filter(({ column }) => columns[column].type.kind === 'timestamp').map(({ slot }) => slot);
}

export function localize(row: Row, slots: readonly number[], { timeZone }: Pick<Environment, 'timeZone'>): void {
  for (const slot of slots) if (row[slot] !== null) row[slot] = timeZone.fromUtc(row[slot] as DateTime);
}
