/** ALTER TABLE, and CREATE INDEX and DROP INDEX, which are forms of it. */
import type { AlterAction, AlterTableStatement, ColumnPosition, Constraint } from '../ast/schema.js';
import { acceptCharsetKeyword, charsetName } from '../grammar/type.js';
import type { Parser } from '../parser.js';
import {
  acceptIndexMethod,
  acceptTableOption,
  atConstraint,
  column,
  columnDefault,
  constraint,
  index,
  isInvisible,
} from './create-table.js';

/** How the change is to be made. No change blocks readers, so LOCK asks for nothing that is not done anyway. */
interface Method {
  algorithm?: AlterTableStatement['algorithm'];
}

/** Starts after `ALTER TABLE`. */
export function alterTable(parser: Parser): AlterTableStatement {
  const table = parser.qualifiedName();
  const method: Method = {};
  const clause = () => (acceptMethod(parser, method) ? [] : actions(parser));
  const clauses = parser.atStatementEnd() ? [] : parser.list(clause);
  if (parser.atAny('PARTITION', 'REMOVE')) parser.refuse('partitioning');
  return { kind: 'alter-table', table, actions: clauses.flat(), indexOnly: false, ...method };
}

/** Starts after `CREATE`. */
export function createIndex(parser: Parser): AlterTableStatement {
  const type = parser.acceptPhrase('unique', 'fulltext', 'spatial') ?? 'plain';
  parser.expect('INDEX');
  const ifNotExists = parser.ifNotExists();
  const name = parser.name();
  acceptIndexMethod(parser);
  return onTable(parser, () => ({ kind: 'add-constraint', constraint: index(parser, type, name), ifNotExists }));
}

/** Starts after `DROP INDEX`. */
export function dropIndex(parser: Parser): AlterTableStatement {
  const ifExists = parser.ifExists();
  const name = parser.name();
  return onTable(parser, () => ({ kind: 'drop-index', name, ifExists }));
}

function onTable(parser: Parser, action: () => AlterAction): AlterTableStatement {
  parser.expect('ON');
  const statement = {
    kind: 'alter-table',
    table: parser.qualifiedName(),
    actions: [action()],
    indexOnly: true,
  } as const;
  const method: Method = {};
  while (acceptMethod(parser, method));
  return { ...statement, ...method };
}

function acceptMethod(parser: Parser, method: Method): boolean {
  const option = parser.acceptPhrase('algorithm', 'lock');
  if (!option) return parser.acceptPhrase('with validation', 'without validation') !== undefined;
  parser.accept('=');
  if (parser.accept('DEFAULT')) return true;
  if (option === 'lock') parser.phrase('none', 'shared', 'exclusive');
  else method.algorithm = parser.phrase('instant', 'inplace', 'copy');
  return true;
}

function actions(parser: Parser): AlterAction[] {
  if (parser.peek() === 'PARTITION') parser.refuse('partitioning');
  if (parser.accept('ADD')) return add(parser);
  if (parser.accept('DROP')) return [drop(parser)];
  if (parser.accept('ALTER')) return [alter(parser)];
  if (parser.accept('RENAME')) return [rename(parser)];
  if (parser.atAny('CHANGE', 'MODIFY')) return change(parser);
  if (parser.acceptAll('CONVERT', 'TO')) return [convert(parser)];
  if (parser.accept('FORCE')) return [{ kind: 'rebuild' }];
  if (parser.acceptPhrase('enable keys', 'disable keys')) return [{ kind: 'toggle-keys' }];
  if (parser.atAny('DISCARD', 'IMPORT')) parser.refuse('tablespaces');
  if (parser.at('ORDER')) parser.refuse('ALTER TABLE ... ORDER BY');
  const options = new Map<string, string>();
  if (!acceptTableOption(parser, options)) parser.fail();
  while (acceptTableOption(parser, options));
  return [{ kind: 'set-options', options }];
}

const addAll = (constraints: Constraint[]) =>
  constraints.map((added): AlterAction => ({ kind: 'add-constraint', constraint: added }));

function add(parser: Parser): AlterAction[] {
  if (atConstraint(parser)) return addAll([constraint(parser)]);
  parser.accept('COLUMN');
  const ifNotExists = parser.ifNotExists();
  const element = (): AlterAction[] => {
    if (atConstraint(parser)) return addAll([constraint(parser)]);
    const constraints: Constraint[] = [];
    const added = column(parser, constraints);
    return [{ kind: 'add-column', column: added, position: position(parser), ifNotExists }, ...addAll(constraints)];
  };
  return parser.at('(') ? parser.parenthesised(() => parser.list(element)).flat() : element();
}

function change(parser: Parser): AlterAction[] {
  const renames = parser.phrase('change', 'modify') === 'change';
  parser.accept('COLUMN');
  const oldName = renames ? parser.name() : undefined;
  const constraints: Constraint[] = [];
  const changed = column(parser, constraints);
  const name = oldName ?? changed.name;
  return [{ kind: 'change-column', name, column: changed, position: position(parser) }, ...addAll(constraints)];
}

function position(parser: Parser): ColumnPosition | undefined {
  return parser.accept('AFTER') ? { after: parser.name() } : parser.acceptPhrase('first');
}

const DROPS = {
  index: 'drop-index',
  key: 'drop-index',
  'foreign key': 'drop-foreign-key',
  check: 'drop-check',
  constraint: 'drop-constraint',
  column: 'drop-column',
} as const;

function drop(parser: Parser): AlterAction {
  if (parser.acceptAll('PRIMARY', 'KEY')) return { kind: 'drop-index', name: 'PRIMARY' };
  const kind = DROPS[parser.acceptPhrase('index', 'key', 'foreign key', 'check', 'constraint', 'column') ?? 'column'];
  const ifExists = parser.ifExists();
  const name = parser.name();
  if (kind === 'drop-column') parser.acceptAny('RESTRICT', 'CASCADE');
  return { kind, name, ifExists };
}

function alter(parser: Parser): AlterAction {
  if (parser.accept('INDEX'))
    return { kind: 'set-index-visibility', name: parser.name(), invisible: isInvisible(parser) };
  if (parser.acceptAny('CHECK', 'CONSTRAINT')) {
    return {
      kind: 'enforce-check',
      name: parser.name(),
      enforced: parser.phrase('enforced', 'not enforced') === 'enforced',
    };
  }
  parser.accept('COLUMN');
  const name = parser.name();
  if (parser.acceptAll('DROP', 'DEFAULT')) return { kind: 'set-default', name };
  parser.expect('SET');
  if (parser.accept('DEFAULT')) return { kind: 'set-default', name, value: columnDefault(parser) };
  return { kind: 'set-column-visibility', name, invisible: isInvisible(parser) };
}

function rename(parser: Parser): AlterAction {
  const what = parser.acceptPhrase('column', 'index', 'key');
  if (!what) {
    parser.acceptAny('TO', 'AS', '=');
    return { kind: 'rename-table', to: parser.qualifiedName() };
  }
  const name = parser.name();
  parser.expect('TO');
  return { kind: what === 'column' ? 'rename-column' : 'rename-index', name, to: parser.name() };
}

function convert(parser: Parser): AlterAction {
  if (!acceptCharsetKeyword(parser)) parser.fail();
  const charset = parser.accept('DEFAULT') ? undefined : charsetName(parser);
  return { kind: 'convert-charset', charset, collation: parser.accept('COLLATE') ? charsetName(parser) : undefined };
}
