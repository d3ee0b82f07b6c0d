/** The SHOW family, told apart by `what`. `DESCRIBE t` is `SHOW COLUMNS FROM t`. */
import type { Account } from './account.js';
import type { Expression } from './expression.js';
import type { Limit, QualifiedName } from './query.js';

export interface ShowFilter {
  readonly like?: string;
  readonly where?: Expression;
}

export type ShowSubject =
  | {
      readonly what:
        | 'databases'
        | 'charset'
        | 'collation'
        | 'engines'
        | 'plugins'
        | 'privileges'
        | 'profiles'
        | 'procedure status'
        | 'function status'
        | 'replica status'
        | 'replicas'
        | 'binary log status'
        | 'binary logs';
    }
  | {
      readonly what: 'tables' | 'table status' | 'open tables' | 'triggers' | 'events';
      readonly database?: string;
      readonly full: boolean;
    }
  | { readonly what: 'columns' | 'indexes'; readonly table: QualifiedName; readonly full: boolean }
  | { readonly what: 'variables' | 'status'; readonly scope: 'global' | 'session' }
  | { readonly what: 'processlist'; readonly full: boolean }
  /** `count` is `SHOW COUNT(*) WARNINGS`. */
  | { readonly what: 'warnings' | 'errors'; readonly count: boolean; readonly limit?: Limit }
  | {
      readonly what: 'create table' | 'create view' | 'create trigger' | 'create procedure' | 'create function';
      readonly name: QualifiedName;
    }
  | { readonly what: 'create database'; readonly database: string; readonly ifNotExists: boolean }
  /** No account means the current user. */
  | { readonly what: 'create user'; readonly account?: Account }
  | { readonly what: 'grants'; readonly account?: Account; readonly using: readonly Account[] }
  | { readonly what: 'engine status'; readonly engine: string };

export type ShowStatement = { readonly kind: 'show' } & ShowSubject & ShowFilter;
