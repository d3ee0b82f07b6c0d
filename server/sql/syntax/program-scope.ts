/** What is declared around the point that the parser has reached in a stored program. Names ignore case. */
import {
  duplicateCondition,
  duplicateCursor,
  duplicateVariable,
  labelRedefined,
  noMatchingLabel,
  noSuchTriggerRow,
  rowNotUpdatable,
  undefinedCursor,
} from '../errors/syntax.js';
import type { Condition, CreateTriggerStatement, RoutineType } from './ast/program.js';

interface Block {
  readonly variables: Set<string>;
  readonly cursors: Set<string>;
  readonly conditions: Map<string, Condition>;
}

const emptyBlock = (): Block => ({ variables: new Set(), cursors: new Set(), conditions: new Map() });

export class ProgramScope {
  hasReturn = false;
  readonly rowFields: CreateTriggerStatement['rowFields'][number][] = [];
  /** Innermost first. */
  private readonly blocks = [emptyBlock()];
  private labels = new Map<string, 'block' | 'loop'>();

  constructor(
    readonly type: RoutineType | 'trigger',
    private readonly trigger?: Pick<CreateTriggerStatement, 'timing' | 'event'>,
  ) {}

  inBlock<T>(rule: () => T): T {
    this.blocks.unshift(emptyBlock());
    const result = rule();
    this.blocks.shift();
    return result;
  }

  inLabel<T>(label: string | undefined, target: 'block' | 'loop', rule: () => T): T {
    if (label === undefined) return rule();
    if (this.labels.has(label)) throw labelRedefined(label);
    this.labels.set(label, target);
    const result = rule();
    this.labels.delete(label);
    return result;
  }

  /** A handler cannot jump to the labels around it. */
  inHandler<T>(rule: () => T): T {
    const { labels } = this;
    this.labels = new Map();
    const result = rule();
    this.labels = labels;
    return result;
  }

  checkJump(verb: 'leave' | 'iterate', label: string): void {
    const target = this.labels.get(label);
    if (!target || (verb === 'iterate' && target !== 'loop')) throw noMatchingLabel(verb.toUpperCase(), label);
  }

  declareVariable(name: string): void {
    const { variables } = this.blocks[0];
    if (variables.has(name.toLowerCase())) throw duplicateVariable(name);
    variables.add(name.toLowerCase());
  }

  hasVariable(name: string): boolean {
    return this.blocks.some((block) => block.variables.has(name.toLowerCase()));
  }

  declareCursor(name: string): void {
    const { cursors } = this.blocks[0];
    if (cursors.has(name.toLowerCase())) throw duplicateCursor(name);
    cursors.add(name.toLowerCase());
  }

  /** Gives the name in lower case. */
  cursor(name: string): string {
    const key = name.toLowerCase();
    if (!this.blocks.some((block) => block.cursors.has(key))) throw undefinedCursor(name);
    return key;
  }

  declareCondition(name: string, condition: Condition): void {
    const { conditions } = this.blocks[0];
    if (conditions.has(name.toLowerCase())) throw duplicateCondition(name);
    conditions.set(name.toLowerCase(), condition);
  }

  condition(name: string): Condition | undefined {
    const key = name.toLowerCase();
    return this.blocks.find((block) => block.conditions.has(key))?.conditions.get(key);
  }

  /** Notes `qualifier.column` if it is a field of a trigger's row, and tells whether it is. */
  useRowField(qualifier: string, column: string, assigned: boolean): boolean {
    const row = qualifier.toLowerCase();
    if (!this.trigger || (row !== 'new' && row !== 'old')) return false;
    const { timing, event } = this.trigger;
    if (assigned && row === 'old') throw rowNotUpdatable('OLD', '');
    if (event === (row === 'old' ? 'insert' : 'delete')) throw noSuchTriggerRow(row.toUpperCase(), event.toUpperCase());
    if (assigned && timing === 'after') throw rowNotUpdatable('NEW', 'after ');
    this.rowFields.push({ row, column, assigned });
    return true;
  }
}
