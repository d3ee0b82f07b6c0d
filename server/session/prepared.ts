/** A parsed statement and its plans. Sessions share it, so to run it again costs no parsing, planning or look-up. */
import type { MetadataLock } from '../sql/catalog/catalog.js';
import { type LockKeys, lockKeys } from '../sql/catalog/entries.js';
import type { Executable, Frame } from '../sql/context.js';
import type { ParsedStatement, Statement } from '../sql/syntax/index.js';
import type { TypedValue } from '../sql/values/operand.js';
import type { SqlType } from '../sql/values/type.js';
import { planStatement } from './dispatch.js';
import { checkNeed, newNotes, SessionPlanContext, type Dialect, type Need, type PlanNotes } from './plan-context.js';
import type { Session } from './session.js';

/** One for each list of parameter types. */
const MAX_PLANS = 4;
/** A plan is chosen for the values of its first execution. If those were unusual, the harm ends after this long. */
const PLAN_LIFETIME_MS = 2000;
const MAX_KEPT_LENGTH = 65_536;
const WRITE_PRIVILEGES = new Set(['INSERT', 'UPDATE', 'DELETE']);

export interface TableUse {
  readonly database: string;
  readonly name: string;
  readonly lock: MetadataLock;
  readonly keys: LockKeys;
  /** False if the statement reaches it through a view. */
  readonly isDirect: boolean;
}

export interface Plan {
  readonly executable: Executable;
  readonly needs: readonly Need[];
  readonly tables: readonly TableUse[];
  readonly temporaryTables: readonly TableUse[];
  readonly parameterTypes: readonly SqlType[];
  readonly catalogVersion: number;
  readonly expiresMs: number;
  /** A change of schema plans its queries as it runs, and each run may count as many terms as the first. */
  readonly notes: Pick<PlanNotes, 'terms'>;
}

export class Prepared {
  readonly statement: Statement;
  readonly text: string;
  readonly parameterCount: number;
  /** Where the next statement of the same text starts. */
  readonly next: number | undefined;
  private plans: Plan[] = [];

  constructor(
    parsed: ParsedStatement,
    readonly dialect: Dialect,
    private readonly planner = (context: SessionPlanContext) => planStatement(parsed.statement, context),
  ) {
    this.statement = parsed.statement;
    this.text = parsed.text;
    this.parameterCount = parsed.parameterCount;
    this.next = parsed.next;
  }

  /** Types are told apart by identity: see `parameters.ts`. */
  plan(session: Session, parameters: readonly TypedValue[], nowMs: number, frame?: Frame): Plan {
    const { version } = session.instance.catalog;
    for (const plan of this.plans) {
      if (!isCurrent(plan, version, nowMs) || !hasTypes(plan, parameters) || isShadowed(plan, session)) continue;
      for (const need of plan.needs) checkNeed(need, session);
      plan.notes.terms = 0;
      return plan;
    }
    const context = new SessionPlanContext(session, this.dialect, parameters, newNotes(frame));
    const executable = this.planner(context);
    const { needs, temporaryUses, isPersonal } = context.notes;
    const plan: Plan = {
      executable,
      needs,
      tables: executable.writes === 'schema' ? [] : tableUses(needs),
      temporaryTables: tableUses(temporaryUses),
      parameterTypes: parameters.map(({ type }) => type),
      catalogVersion: version,
      expiresMs: nowMs + PLAN_LIFETIME_MS,
      notes: context.notes,
    };
    // A plan's closures keep the parameters that it was made for.
    if (!isPersonal && parameters.every(({ value }) => typeof value !== 'string' || value.length <= MAX_KEPT_LENGTH))
      this.plans = [plan, ...this.plans.filter((old) => isCurrent(old, version, nowMs))].slice(0, MAX_PLANS);
    return plan;
  }
}

function isCurrent(plan: Plan, catalogVersion: number, nowMs: number): boolean {
  return plan.catalogVersion === catalogVersion && nowMs < plan.expiresMs;
}

function hasTypes({ parameterTypes }: Plan, parameters: readonly TypedValue[]): boolean {
  for (let index = 0; index < parameters.length; index++) {
    if (parameterTypes[index] !== parameters[index].type) return false;
  }
  return true;
}

function isShadowed({ tables }: Plan, { temporaryTables }: Session): boolean {
  return temporaryTables.size > 0 && tables.some(({ database, name }) => temporaryTables.get(database, name));
}

function tableUses(needs: PlanNotes['temporaryUses']): TableUse[] {
  const uses = new Map<string, TableUse>();
  for (const { privilege, database, table: name, view } of needs) {
    if (database === undefined || name === undefined || privilege === 'EXECUTE') continue;
    const key = tableKey(database, name);
    const lock = WRITE_PRIVILEGES.has(privilege) ? 'write' : 'read';
    if (lock === 'write' || !uses.has(key))
      uses.set(key, { database, name, lock, keys: lockKeys(database, name), isDirect: view === undefined });
  }
  return [...uses.values()];
}

export function tableKey(database: string, name: string): string {
  return `${database}\0${name}`;
}
