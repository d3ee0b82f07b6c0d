import type { TableDefinition, TriggerDefinition } from '../../catalog/schema.js';
import type { Frame } from '../../context.js';
import { notSupported } from '../../errors/define.js';
import type { Task } from '../../task.js';
import type { Row } from '../../values/value.js';

export function* fireTriggers(
  table: TableDefinition,
  timing: TriggerDefinition['timing'],
  event: TriggerDefinition['event'],
  _old: Row | undefined,
  _row: Row | undefined,
  _frame: Frame,
): Task<void> {
  if (table.triggers.some((trigger) => trigger.timing === timing && trigger.event === event))
    throw notSupported('triggers');
}
