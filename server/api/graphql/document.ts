/** Reading a query, and refusing one that is too deep or too wide before anything works on it at length. */
import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  parse,
  type SelectionSetNode,
  type Source,
} from 'graphql';
import type { Api } from '../caller.js';
import { type ApiError, invalid } from '../errors.js';
import { isObject } from '../json.js';

export const MAX_ERRORS = 20;
const MAX_TOKENS = 20_000;
const MAX_DEPTH = 10;
const MAX_FIELDS = 1000;

type Fragments = Readonly<Record<string, FragmentDefinitionNode | undefined>>;

export function parseDocument(source: string | Source, api: Api): DocumentNode {
  try {
    const document = parse(source, { maxTokens: MAX_TOKENS });
    checkSize(document);
    return document;
  } catch (error) {
    throw toGraphqlError(error instanceof RangeError ? invalid('The query is nested too deeply') : error, api);
  }
}

/**
 * An input's field is looked for on its prototype too, where a column `constructor` would be found.
 * `isRounded` says that the numbers have been read as doubles.
 */
export function prepareVariables(variables: unknown, isRounded: boolean): void {
  for (const waiting = [variables]; waiting.length > 0;) {
    const value = waiting.pop();
    if (isRounded && typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
      throw invalid('On a WebSocket, give a number beyond 2^53 as a string, or in the query');
    if (isObject(value)) Object.setPrototypeOf(value, null);
    else if (!Array.isArray(value)) continue;
    for (const inner of Object.values(value)) waiting.push(inner);
  }
}

function checkSize({ definitions }: DocumentNode): void {
  const fragments = Object.fromEntries(
    definitions.flatMap((each) => (each.kind === Kind.FRAGMENT_DEFINITION ? [[each.name.value, each]] : [])),
  );
  let count = 0;
  for (const each of definitions)
    if (each.kind === Kind.OPERATION_DEFINITION && (count += countFields(each.selectionSet, fragments, 0)) > MAX_FIELDS)
      throw tooWide();
  // Validation takes the square of the fields that are written, even in a fragment that nothing uses.
  if (
    Object.values(fragments).reduce((sum, each) => sum + countFields(each.selectionSet, {}, -MAX_DEPTH), 0) > MAX_FIELDS
  )
    throw tooWide();
}

/** Fragments count wherever they are spread. Introspection is deep by nature, and has a rule of its own. */
export function countFields(
  set: SelectionSetNode | undefined,
  fragments: Fragments,
  depth: number,
  spread: readonly string[] = [],
): number {
  if (set && depth >= MAX_DEPTH) throw invalid(`The query is more than ${MAX_DEPTH} fields deep`);
  let count = 0;
  for (const node of set?.selections ?? []) {
    if (node.kind === Kind.FIELD) {
      count +=
        1 +
        countFields(node.selectionSet, fragments, node.name.value.startsWith('__') ? -MAX_DEPTH : depth + 1, spread);
    } else if (node.kind === Kind.INLINE_FRAGMENT) {
      count += countFields(node.selectionSet, fragments, depth, spread);
    } else if (!spread.includes(node.name.value)) {
      count +=
        1 + countFields(fragments[node.name.value]?.selectionSet, fragments, depth, [...spread, node.name.value]);
    }
    if (count > MAX_FIELDS) throw tooWide();
  }
  return count;
}

function tooWide(): ApiError {
  return invalid(`The query selects more than ${MAX_FIELDS} fields`);
}

/** A refusal has the code, and MySQL's number, that it has in the other interfaces. */
export function toGraphqlError(error: unknown, api: Api): GraphQLError {
  const located = error instanceof GraphQLError ? error : undefined;
  const cause = located ? located.originalError : error;
  if (located && (!cause || cause instanceof GraphQLError)) return located;
  const { message, code, details } = api.refusalOf(cause);
  return new GraphQLError(message, { nodes: located?.nodes, path: located?.path, extensions: { code, ...details } });
}
