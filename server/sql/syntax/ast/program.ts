/** Stored programs: the statements that define them, and those that only their bodies may hold. */
import type { Account } from './account.js';
import type { Expression } from './expression.js';
import type { QualifiedName, Query, VariableTarget } from './query.js';
import type { Statement } from './statement.js';
import type { DataType } from './type.js';

export type Condition =
  | { readonly kind: 'code'; readonly code: number }
  | { readonly kind: 'sqlstate'; readonly state: string }
  | { readonly kind: 'sqlwarning' | 'not found' | 'sqlexception' };

/** Conditions are known by name only to the parser, which puts their values in their place. */
export type Declaration =
  | {
      readonly kind: 'variables';
      readonly names: readonly string[];
      readonly type: DataType;
      readonly default?: Expression;
    }
  | { readonly kind: 'cursor'; readonly name: string; readonly query: Query }
  | {
      readonly kind: 'handler';
      readonly action: 'continue' | 'exit';
      readonly conditions: readonly Condition[];
      readonly body: ProgramStatement;
    };

export interface Branch {
  readonly when: Expression;
  readonly then: readonly ProgramStatement[];
}

/** Labels and the names of cursors are in lower case, and the parser has checked that each is in scope. */
export type ControlStatement =
  | {
      readonly kind: 'block';
      readonly label?: string;
      readonly declarations: readonly Declaration[];
      readonly body: readonly ProgramStatement[];
    }
  | { readonly kind: 'if'; readonly branches: readonly Branch[]; readonly otherwise?: readonly ProgramStatement[] }
  | {
      readonly kind: 'case';
      readonly operand?: Expression;
      readonly branches: readonly Branch[];
      readonly otherwise?: readonly ProgramStatement[];
    }
  /** LOOP, WHILE (which has `while`) and REPEAT (which has `until`). */
  | {
      readonly kind: 'loop';
      readonly label?: string;
      readonly while?: Expression;
      readonly until?: Expression;
      readonly body: readonly ProgramStatement[];
    }
  | { readonly kind: 'leave' | 'iterate'; readonly label: string }
  | { readonly kind: 'return'; readonly value: Expression }
  | { readonly kind: 'open' | 'close'; readonly cursor: string }
  | { readonly kind: 'fetch'; readonly cursor: string; readonly targets: readonly string[] };

export type ProgramStatement = Statement | ControlStatement;

export interface SignalStatement {
  readonly kind: 'signal' | 'resignal';
  readonly sqlState?: string;
  /** Names such as `message_text` and `mysql_errno`, in lower case. */
  readonly items: readonly { readonly name: string; readonly value: Expression }[];
}

export interface GetDiagnosticsStatement {
  readonly kind: 'get-diagnostics';
  readonly stacked: boolean;
  /** Which condition is asked about. Absent when the items are the statement's. */
  readonly condition?: Expression;
  readonly items: readonly { readonly target: VariableTarget; readonly name: string }[];
}

export interface RoutineParameter {
  readonly mode: 'in' | 'out' | 'inout';
  readonly name: string;
  readonly type: DataType;
}

export interface RoutineCharacteristics {
  readonly comment?: string;
  readonly deterministic?: boolean;
  readonly dataAccess?: 'contains sql' | 'no sql' | 'reads sql data' | 'modifies sql data';
  readonly security?: 'definer' | 'invoker';
}

export type RoutineType = 'procedure' | 'function';

interface ProgramDefinition {
  readonly name: QualifiedName;
  readonly ifNotExists: boolean;
  /** Absent means the current user. */
  readonly definer?: Account;
  readonly body: ProgramStatement;
  /** As written, less the marks of version comments. */
  readonly bodyText: string;
}

export interface CreateRoutineStatement extends ProgramDefinition {
  readonly kind: 'create-routine';
  readonly type: RoutineType;
  readonly parameters: readonly RoutineParameter[];
  readonly parametersText: string;
  readonly returns?: DataType;
  readonly characteristics: RoutineCharacteristics;
}

export interface CreateTriggerStatement extends ProgramDefinition {
  readonly kind: 'create-trigger';
  readonly timing: 'before' | 'after';
  readonly event: 'insert' | 'update' | 'delete';
  readonly table: QualifiedName;
  readonly order?: { readonly position: 'follows' | 'precedes'; readonly trigger: string };
  /** Each `NEW.column` and `OLD.column` of the body. */
  readonly rowFields: readonly { readonly row: 'new' | 'old'; readonly column: string; readonly assigned: boolean }[];
}

export type ProgramDefinitionStatement =
  | CreateRoutineStatement
  | CreateTriggerStatement
  | {
      readonly kind: 'alter-routine';
      readonly type: RoutineType;
      readonly name: QualifiedName;
      readonly characteristics: RoutineCharacteristics;
    }
  | {
      readonly kind: 'drop-routine';
      readonly type: RoutineType;
      readonly name: QualifiedName;
      readonly ifExists: boolean;
    }
  | { readonly kind: 'drop-trigger'; readonly name: QualifiedName; readonly ifExists: boolean };

export interface CallStatement {
  readonly kind: 'call';
  readonly procedure: QualifiedName;
  readonly args: readonly Expression[];
}
