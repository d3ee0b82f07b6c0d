/** The clauses of ALTER TABLE that drop or change indexes and constraints. */
import { noSuchKey } from '../../../errors/query.js';
import { ambiguousConstraint, cannotDrop, noSuchCheck, noSuchConstraint } from '../../../errors/schema.js';
import type { AlterAction } from '../../../syntax/index.js';
import type { SchemaChange } from '../change.js';
import { findNamed } from '../names.js';
import type { TableDraft } from './draft.js';
import { checkIndexName } from './indexes.js';

export function dropKeys(change: SchemaChange, draft: TableDraft, actions: readonly AlterAction[]): void {
  for (const action of actions) {
    if (action.kind === 'drop-index') {
      if (!remove(draft.indexes, action.name)) change.failUnless(action.ifExists, cannotDrop(action.name));
    } else if (action.kind === 'drop-foreign-key') {
      if (!remove(draft.foreignKeys, action.name)) change.failUnless(action.ifExists, cannotDrop(action.name));
    } else if (action.kind === 'drop-check') {
      if (!remove(draft.checks, action.name)) change.failUnless(action.ifExists, noSuchCheck(action.name));
    } else if (action.kind === 'drop-constraint') {
      if (!dropConstraint(draft, action.name)) change.failUnless(action.ifExists, noSuchConstraint(action.name));
    }
  }
}

function remove(items: { readonly name: string }[], name: string): boolean {
  const item = findNamed(items, name);
  if (item) items.splice(items.indexOf(item), 1);
  return item !== undefined;
}

function dropConstraint(draft: TableDraft, name: string): boolean {
  const { kind } = findNamed(draft.indexes, name) ?? {};
  const lists = [draft.foreignKeys, draft.checks, kind === 'primary' || kind === 'unique' ? draft.indexes : []];
  const dropped = lists.filter((list) => remove(list, name)).length;
  if (dropped > 1) throw ambiguousConstraint(name);
  return dropped === 1;
}

/** Each clause finds its index by the name that it had before any of them. */
export function changeKeys(draft: TableDraft, actions: readonly AlterAction[]): void {
  const before = [...draft.indexes];
  const positionOf = (name: string) => {
    const index = findNamed(before, name);
    if (!index) throw noSuchKey(name, draft.name);
    return before.indexOf(index);
  };
  for (const action of actions) {
    if (action.kind === 'rename-index') {
      [action.name, action.to].forEach(checkIndexName);
      const position = positionOf(action.name);
      draft.indexes[position] = { ...draft.indexes[position], name: action.to, implicit: undefined };
    } else if (action.kind === 'set-index-visibility') {
      const position = positionOf(action.name);
      draft.indexes[position] = { ...draft.indexes[position], invisible: action.invisible || undefined };
    } else if (action.kind === 'enforce-check') {
      const check = findNamed(draft.checks, action.name);
      if (!check) throw noSuchCheck(action.name);
      draft.checks[draft.checks.indexOf(check)] = { ...check, enforced: action.enforced };
    }
  }
}
