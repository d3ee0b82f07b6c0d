import { isDeepStrictEqual } from 'node:util';
import type { Database } from '../../engine/index.js';
import type { Point } from '../../replication/index.js';
import { routineObject } from '../accounts/privileges.js';
import { changesTable } from '../history/changes-table.js';
import { pastOf } from '../history/past.js';
import type { Catalog } from '../sql/catalog/catalog.js';
import type { RoutineDefinition, ViewDefinition } from '../sql/catalog/schema.js';
import type {
  Frame,
  LocalVariable,
  Past,
  PlanContext,
  Relation,
  TableFunction,
  WaitingFunction,
} from '../sql/context.js';
import { notSupported } from '../sql/errors/define.js';
import { statementTooLarge } from '../sql/errors/limits.js';
import {
  noDatabaseSelected,
  noSuchRoutine,
  noSuchTable,
  unknownDatabase,
  wrongArguments,
} from '../sql/errors/query.js';
import { bindStoredFunction } from '../sql/execute/program/index.js';
import { reserveHeap } from '../sql/heap.js';
import { openTable } from '../sql/storage/index.js';
import type { Account } from '../sql/syntax/index.js';
import type { SqlMode } from '../sql/values/environment.js';
import type { Operand, TypedValue } from '../sql/values/operand.js';
import { NULL_TYPE, type CollationName, type SqlType } from '../sql/values/type.js';
import type { Session } from './session.js';
import { findSystemTable, isOpenDatabase, isSystemDatabase } from './system-tables.js';
import { variableOperand } from './variables/reading.js';

/** A statement is planned in one go, while other clients wait. */
const MAX_TERMS = 300_000;
const TERM_BYTES = 512;

/** Everything besides its text and the catalog that decides what a statement means. */
export interface Dialect {
  readonly database: string | undefined;
  readonly mode: SqlMode;
  readonly collation: CollationName;
  /** Equal for equal dialects. */
  readonly key: string;
  /** Finds the variables of the stored program that the statement is in. */
  readonly local?: PlanContext['local'];
}

/** A privilege that a statement needs: on a table, a database, or with neither on the server. */
export interface Need {
  readonly privilege: string;
  readonly database: string | undefined;
  readonly table: string | undefined;
  /** The view whose query has the need. */
  readonly view: ViewDefinition | undefined;
  /** Who must hold it, if not the session: the definer of that view, or of one around it. */
  readonly definer: Account | undefined;
}

/** The one place where a statement's privileges are checked: as it is planned, and whenever its plan is used again. */
export function checkNeed({ privilege, database, table, definer }: Need, { identity }: Session): void {
  (definer ? identity.privilegesOfDefiner(definer) : identity.privileges).require(privilege, database, table);
}

/** What planning finds out about a statement. */
export interface PlanNotes {
  readonly needs: Need[];
  /** What it does to temporary tables, which takes no privilege. */
  readonly temporaryUses: Pick<Need, 'privilege' | 'database' | 'table' | 'view'>[];
  /** Whether the plan rests on the state of one session, and so must not be kept. */
  isPersonal: boolean;
  terms: number;
  /** Of the execution that the plan is first made for. Absent if the statement is only being described. */
  readonly frame?: Frame;
}

export function newNotes(frame?: Frame): PlanNotes {
  return { needs: [], temporaryUses: [], isPersonal: false, terms: 0, frame };
}

export class SessionPlanContext implements PlanContext {
  readonly engine: Database;
  readonly catalog: Catalog;
  readonly database: string | undefined;
  readonly mode: SqlMode;
  readonly collation: CollationName;

  constructor(
    private readonly session: Session,
    private readonly dialect: Dialect,
    readonly parameters: readonly TypedValue[],
    readonly notes: PlanNotes = newNotes(),
    private readonly view?: ViewDefinition,
    private readonly definer?: Account,
    /** Within a view of the past, the `definer` of the place that asked for it. Elsewhere, the same as `definer`. */
    private readonly reader?: Account,
  ) {
    this.engine = session.instance.engine;
    this.catalog = session.instance.catalog;
    this.database = view ? view.defaultDatabase : dialect.database;
    this.mode = dialect.mode;
    this.collation = view ? view.collation : dialect.collation;
  }

  countTerms(count: number): void {
    if ((this.notes.terms += count) > MAX_TERMS) throw statementTooLarge(MAX_TERMS, 'terms, with views spelled out');
    reserveHeap(count * TERM_BYTES);
  }

  relation(qualifier: string | undefined, name: string, privilege: string): Relation {
    const database = this.databaseOf(qualifier);
    const temporary = this.view ? undefined : this.session.temporaryTables.get(database, name);
    if (temporary) {
      this.notes.isPersonal = true;
      this.notes.temporaryUses.push({ privilege, database, table: name, view: undefined });
      return { kind: 'table', table: openTable(temporary) };
    }
    const system = findSystemTable(database, name);
    if (!system || !isOpenDatabase(database)) this.require(privilege, system?.database ?? database, name);
    if (system) return { kind: 'system', table: system };

    const definition = this.catalog.table(database, name);
    if (definition) return { kind: 'table', table: openTable(definition) };
    const view = this.catalog.view(database, name);
    if (view) return { kind: 'view', view };
    const hasDatabase = this.catalog.database(database) !== undefined || isSystemDatabase(database);
    throw hasDatabase ? noSuchTable(`${database}.${name}`) : unknownDatabase(database);
  }

  past(name: string, pointOf: (frame: Frame) => Point): Past | undefined {
    const { notes, session } = this;
    notes.isPersonal = true;
    return notes.frame && pastOf(session.instance.replays, notes.frame, name, pointOf);
  }

  /** Privileges are today's. They go by names, which may have meant something else then. */
  pastRelation(past: Past, qualifier: string | undefined, name: string): Relation {
    const database = this.databaseOf(qualifier);
    if (isSystemDatabase(database)) throw notSupported('FOR SYSTEM_TIME AS OF on a system table');
    this.require('SELECT', database, name);
    const definition = past.table(database, name);
    if (definition) {
      const today = this.catalog.tableById(definition.id);
      if (today) this.require('SELECT', today.database, today.name);
      return { kind: 'table', table: openTable(definition) };
    }
    const view = past.view(database, name);
    if (!view) throw noSuchTable(`${database}.${name}`);
    const stands = isDeepStrictEqual(view, this.catalog.view(database, name));
    return { kind: 'view', view: { ...view, past: stands ? 'standing' : 'superseded' } };
  }

  tableFunction(name: string, argumentCount: number): TableFunction {
    if (name !== 'changes') throw notSupported(`the table function ${name}`);
    if (argumentCount < 1 || argumentCount > 2) throw wrongArguments('CHANGES(after_sequence [, up_to_sequence])');
    return changesTable(this.definer);
  }

  require(privilege: string, database?: string, table?: string): void {
    const need = { privilege, database, table, view: this.view, definer: this.definer };
    checkNeed(need, this.session);
    this.notes.needs.push(need);
  }

  insideView(view: ViewDefinition): PlanContext {
    const lender = view.security === 'definer' ? view.definer : this.definer;
    // No definer lends rights to a view that has been narrowed or dropped: neither its own, nor that of a view around it.
    const definer = view.past === 'superseded' ? this.reader : lender;
    const reader = view.past ? this.reader : definer;
    return new SessionPlanContext(this.session, this.dialect, [], this.notes, view, definer, reader);
  }

  local(qualifier: string | undefined, name: string): LocalVariable | undefined {
    return this.view ? undefined : this.dialect.local?.(qualifier, name);
  }

  routine(type: RoutineDefinition['type'], qualifier: string | undefined, name: string): RoutineDefinition {
    const database = this.databaseOf(qualifier);
    this.require('EXECUTE', database, routineObject(type, name));
    const routine = this.catalog.routine(type, database, name);
    if (!routine) throw noSuchRoutine(type.toUpperCase(), `${database}.${name}`);
    return routine;
  }

  storedFunction(qualifier: string | undefined, name: string, args: readonly Operand[]): WaitingFunction {
    return bindStoredFunction(this.routine('function', qualifier, name), args);
  }

  systemVariable(name: string, scope: 'global' | 'session' | undefined): Operand {
    return variableOperand(name, scope);
  }

  userVariableType(name: string): SqlType {
    this.notes.isPersonal = true;
    return this.session.userVariables.get(name)?.type ?? NULL_TYPE;
  }

  currentAccount(): Account {
    this.notes.isPersonal = true;
    return this.session.identity.current;
  }

  private databaseOf(qualifier: string | undefined): string {
    const database = qualifier ?? this.database;
    if (database === undefined) throw noDatabaseSelected();
    return database;
  }
}
