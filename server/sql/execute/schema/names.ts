import type { PlanContext } from '../../context.js';
import type { SqlError } from '../../errors/define.js';
import { noDatabaseSelected } from '../../errors/query.js';
import { nameTooLong } from '../../errors/schema.js';
import type { QualifiedName } from '../../syntax/index.js';

export const MAX_NAME_LENGTH = 64;

export type FullName = Required<QualifiedName>;

export function fullName({ database, name }: QualifiedName, context: PlanContext): FullName {
  const resolved = database ?? context.database;
  if (resolved === undefined) throw noDatabaseSelected();
  return { database: resolved, name };
}

export const dotted = ({ database, name }: FullName): string => `${database}.${name}`;

export const sameTable = (a: FullName, b: FullName): boolean => a.database === b.database && a.name === b.name;

/** For columns, indexes and constraints, whose names ignore case. */
export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function findNamed<T extends { readonly name: string }>(items: readonly T[], name: string): T | undefined {
  return items.find((item) => sameName(item.name, name));
}

/** The first name that comes a second time. */
export function repeatedName(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
}

export function isValidName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && name !== '' && !name.endsWith(' ') && !/[\0\ud800-\udfff]/.test(name);
}

export function checkName(name: string, wrongName: (name: string) => SqlError): void {
  if (!isValidName(name)) throw name.length > MAX_NAME_LENGTH ? nameTooLong(name) : wrongName(name);
}

/** `prefix` and a number one above the highest that follows it in any of these names. */
export function nextNumberedName(prefix: string, taken: readonly { readonly name: string }[]): string {
  const numbers = taken.map(({ name }) => (name.startsWith(prefix) ? Number(name.slice(prefix.length)) || 0 : 0));
  return `${prefix}${Math.max(0, ...numbers) + 1}`;
}
