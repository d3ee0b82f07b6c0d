/** A catalog table is a list of things and a shape: the columns, each with how it is read off one thing. */
import type { Frame, ResultColumn, SystemTable } from '../sql/context.js';
import { listRows } from '../sql/execute/query/row-operators.js';
import type { Task } from '../sql/task.js';
import { BIGINT, type SqlType, UNSIGNED_BIGINT } from '../sql/values/type.js';
import type { Value } from '../sql/values/value.js';

type Read<T, V> = (thing: T, frame: Frame) => V | null | undefined;

export interface Attribute<T> {
  readonly type: SqlType;
  readonly read: Read<T, Value>;
}

export type Shape<T> = Readonly<Record<string, Attribute<T>>>;

export interface Listing extends Pick<SystemTable, 'columns' | 'rows'> {
  /** The column that a SHOW's LIKE applies to, if not the first. */
  readonly likeColumn?: string;
}

/** The value that the query requires of a column, if it requires one. It only saves work: the query still tests it. */
export type Wanted = (column: string) => Value | undefined;

const NAME: SqlType = { kind: 'string', form: 'varchar', length: 64, collation: 'utf8mb3_bin' };
const WORD: SqlType = { kind: 'string', form: 'varchar', length: 2048, collation: 'utf8mb3_general_ci' };
const TEXT: SqlType = { kind: 'string', form: 'varchar', length: 16_383, collation: 'utf8mb4_general_ci' };

function attribute<V extends Value>(type: SqlType) {
  return <T>(read: Read<T, V> | V | null): Attribute<T> => ({
    type,
    read: typeof read === 'function' ? read : () => read,
  });
}

/** The name of a database or table, in which case matters. */
export const exactName = attribute<string>(NAME);
export const word = attribute<string>(WORD);
/** SQL, or a user's data. */
export const text = attribute<string>(TEXT);
export const count = attribute<number | bigint>(UNSIGNED_BIGINT);
export const integer = attribute<number>(BIGINT);

export function yesOrNo<T>(test: (thing: T) => boolean | undefined): Attribute<T> {
  return word((thing: T) => (test(thing) ? 'YES' : 'NO'));
}

export function time<T>(unixMs: ((thing: T) => number | undefined) | null): Attribute<T> {
  return {
    type: { kind: 'datetime', fraction: 0 },
    read(thing, frame) {
      const ms = unixMs?.(thing);
      return ms === undefined ? null : frame.timeZone.at(Math.floor(ms / 1000) * 1e6);
    },
  };
}

/** Columns that are always NULL, or of a table that never has rows. */
export function words(names: string): Shape<unknown> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, word<unknown>(null)]));
}

export function listingOf<T>(
  shape: Shape<T>,
  things: (frame: Frame, wanted: Wanted) => readonly T[] | Task<readonly T[]>,
): Listing {
  const names = Object.keys(shape);
  const attributes = Object.values(shape);
  return {
    columns: attributes.map(({ type }, position): ResultColumn => ({ name: names[position], type, nullable: true })),
    *rows(frame, wanted) {
      const found = things(frame, (column) => wanted.get(names.indexOf(column)));
      const list = 'next' in found ? yield* found : found;
      yield* listRows(
        list.map((thing) => attributes.map(({ read }) => read(thing, frame) ?? null)),
        frame,
      );
    },
  };
}
