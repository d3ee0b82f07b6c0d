/** FROM: joins become groups of tables with their conditions, and the names that those tables offer. */
import { ambiguousColumn, duplicateAlias, tooManyTables, unknownColumn } from '../../errors/query.js';
import type { Join, TableReference } from '../../syntax/index.js';
import type { JoinGroup } from '../block.js';
import type { Bound } from '../bound.js';
import { conjuncts } from '../optimize/conditions.js';
import { compareTuples } from './comparison.js';
import { bindField, type Field, type Names, NO_NAMES, type Scope } from './scope.js';
import { bindTable } from './table.js';

const MAX_TABLES = 128;

export interface From extends Names {
  readonly join: JoinGroup;
}

/** Where a table stands in a FROM. */
export interface Place {
  /** Has no names of its own. */
  readonly scope: Scope;
  /** What a lateral table may read. */
  readonly preceding: Names;
  /** An outer join may pad its columns with NULL. */
  readonly nullable: boolean;
  /** Binds the FROM of a query that is merged into this one. */
  readonly bindFrom: typeof bindFrom;
}

export function bindFrom(reference: TableReference | undefined, scope: Scope, nullable = false): From {
  if (!reference) return { ...NO_NAMES, join: { items: [], conditions: [] } };
  return bindReference(reference, { scope, preceding: NO_NAMES, nullable, bindFrom });
}

function bindReference(reference: TableReference, place: Place): From {
  return reference.kind === 'join' ? bindJoin(reference, place) : bindTable(reference, place);
}

function bindJoin(join: Join, place: Place): From {
  const { type } = join;
  const left = bindReference(join.left, { ...place, nullable: place.nullable || type === 'right' });
  const preceding = type === 'right' ? place.preceding : together(place.preceding, left);
  const right = bindReference(join.right, { ...place, preceding, nullable: place.nullable || type === 'left' });
  checkAliases(left, right);

  const [kept, other] = type === 'right' ? [right, left] : [left, right];
  const shared = sharedFields(join, kept, other);
  const conditions: Bound[] = shared.map((pair) => compareTuples('=', bindField(pair[0]), bindField(pair[1])));
  if (join.on) {
    const scope = { ...place.scope, ...together(left, right), clause: 'on clause' };
    conditions.push(...conjuncts(scope.binder.expression(join.on, scope)));
  }

  const unshared = (from: From) => ({ ...from, fields: from.fields.filter((field) => !shared.flat().includes(field)) });
  const first = unshared(kept);
  const second = type === 'inner' ? unshared(other) : padded(unshared(other));
  const usesNames = join.natural === true || join.using !== undefined;
  const { tables, fields } = type === 'right' && !usesNames ? together(second, first) : together(first, second);
  const inner = { items: other.join.items, conditions: [...other.join.conditions, ...conditions] };
  return {
    tables,
    fields: [...shared.map(([field]) => field), ...fields],
    join:
      type === 'inner'
        ? { items: [...kept.join.items, ...inner.items], conditions: [...kept.join.conditions, ...inner.conditions] }
        : { items: [...kept.join.items, inner], conditions: kept.join.conditions },
  };
}

function together(a: Names, b: Names): Names {
  return { tables: [...a.tables, ...b.tables], fields: [...a.fields, ...b.fields] };
}

function checkAliases(left: Names, right: Names): void {
  if (left.tables.length + right.tables.length > MAX_TABLES) throw tooManyTables(MAX_TABLES);
  for (const { alias, database } of right.tables) {
    const isTaken = left.tables.some(
      (table) => table.alias === alias && (table.database === database || !table.database || !database),
    );
    if (isTaken) throw duplicateAlias(alias);
  }
}

/** The pairs of columns that USING or NATURAL joins, in the order of the first table. */
function sharedFields({ natural, using = [] }: Join, first: Names, second: Names): [Field, Field][] {
  const only = ({ fields }: Names, name: string) => {
    const named = fields.filter((field) => field.name === name.toLowerCase());
    if (named.length !== 1) throw (named.length === 0 ? unknownColumn : ambiguousColumn)(name, 'from clause');
    return named[0];
  };
  const names = natural
    ? first.fields.map(({ name }) => name).filter((name) => second.fields.some((field) => field.name === name))
    : using;
  return names
    .map((name): [Field, Field] => [only(first, name), only(second, name)])
    .sort(([a], [b]) => first.fields.indexOf(a) - first.fields.indexOf(b));
}

function padded({ tables, fields }: Names): Names {
  const pad = (field: Field): Field => ({ ...field, description: { ...field.description, nullable: true } });
  return { tables: tables.map((table) => ({ ...table, fields: table.fields.map(pad) })), fields: fields.map(pad) };
}
