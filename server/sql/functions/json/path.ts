/** JSON paths, such as `$.orders[last].items[*]` or `$**.id`, and what they find in a document. */
import { invalidJsonPath, wildcardInJsonPath } from '../../errors/functions.js';
import { type JsonNode, MAX_JSON_DEPTH, quoteJson, sortedEntries } from '../../values/index.js';
import { cellsOf } from './result.js';

/** Counted from the start, or if negative from the end: `last` is -1. */
type Index = number;

export type Step = { readonly kind: 'member'; readonly key: string } | { readonly kind: 'cell'; readonly index: Index };

type Leg =
  | Step
  | { readonly kind: 'range'; readonly from: Index; readonly to: Index }
  | { readonly kind: 'members' | 'cells' | 'descendants' };

export type Path = readonly Leg[];

/** A node and where it is. Places, unlike equal nodes, can be told apart. */
export interface Place {
  readonly node: JsonNode;
  /** The path that leads to it alone. */
  readonly location: string;
}

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const INDEX = String.raw`(\d+|last(?:\s*-\s*\d+)?)`;
const LEG = new RegExp(
  String.raw`(\*\*)(?!\*)|\.\s*(\*|"(?:[^"\\]|\\.)*"|[^\s.[*"]+)|\[\s*(?:(\*)|${INDEX}(?:\s+to\s+${INDEX})?)\s*\]`,
  'y',
);

export function parsePath(text: string): Path {
  const skipSpaces = (from: number) => from + Math.max(text.slice(from).search(/\S|$/), 0);
  let offset = skipSpaces(0);
  if (text[offset++] !== '$') throw invalidJsonPath(Math.min(offset, text.length));
  const legs: Leg[] = [];
  while ((offset = skipSpaces(offset)) < text.length) {
    LEG.lastIndex = offset;
    const match = LEG.exec(text);
    const leg = match && legOf(match);
    if (!leg || legs.length > MAX_JSON_DEPTH) throw invalidJsonPath(offset + (match?.[0].length ?? 1));
    legs.push(leg);
    offset += match[0].length;
  }
  if (legs.at(-1)?.kind === 'descendants') throw invalidJsonPath(text.length);
  return legs;
}

/** For the functions that need a path to name one place. */
export function parseSteps(text: string): readonly Step[] {
  const path = parsePath(text);
  if (!isDefinite(path)) throw wildcardInJsonPath();
  return path;
}

export function isDefinite(path: Path): path is readonly Step[] {
  return path.every(({ kind }) => kind === 'member' || kind === 'cell');
}

export function resolveIndex(index: Index, length: number): number {
  return index < 0 ? length + index : index;
}

/** What is not an array acts as an array of itself alone. */
export function follow(node: JsonNode, step: Step): JsonNode | undefined {
  if (step.kind === 'member') return node instanceof Map ? node.get(step.key) : undefined;
  return cellsOf(node).at(step.index);
}

export function findOne(root: JsonNode, steps: readonly Step[]): JsonNode | undefined {
  let node: JsonNode | undefined = root;
  for (let i = 0; i < steps.length && node !== undefined; i++) node = follow(node, steps[i]);
  return node;
}

export function findAll(root: JsonNode, path: Path): JsonNode[] {
  if (!isDefinite(path)) return findPlaces(root, path).map((place) => place.node);
  const node = findOne(root, path);
  return node === undefined ? [] : [node];
}

export function findPlaces(root: JsonNode, path: Path): Place[] {
  let places: Place[] = [{ node: root, location: '$' }];
  for (const leg of path) {
    const reached = new Map<string, Place>();
    for (const place of places) for (const next of along(place, leg)) reached.set(next.location, next);
    places = [...reached.values()];
  }
  return places;
}

/** The place itself first, then everything inside it, in the document's order. */
export function descendants(place: Place): Place[] {
  return [place, ...children(place).flatMap(descendants)];
}

function along(place: Place, leg: Leg): Place[] {
  const { node } = place;
  switch (leg.kind) {
    case 'descendants':
      return descendants(place);
    case 'members':
      return node instanceof Map ? children(place) : [];
    case 'cells':
      return Array.isArray(node) ? children(place) : [];
    case 'member': {
      const member = follow(node, leg);
      return member === undefined ? [] : [memberPlace(place, leg.key, member)];
    }
    case 'cell':
      return cellsBetween(place, leg.index, leg.index);
    case 'range':
      return cellsBetween(place, leg.from, leg.to);
  }
}

function cellsBetween(place: Place, from: Index, to: Index): Place[] {
  const cells = Array.isArray(place.node) ? children(place) : [place];
  return cells.slice(Math.max(resolveIndex(from, cells.length), 0), Math.max(resolveIndex(to, cells.length) + 1, 0));
}

function children(place: Place): Place[] {
  const { node, location } = place;
  if (Array.isArray(node)) return node.map((cell, index) => ({ node: cell, location: `${location}[${index}]` }));
  return node instanceof Map ? sortedEntries(node).map(([key, member]) => memberPlace(place, key, member)) : [];
}

function memberPlace({ location }: Place, key: string, node: JsonNode): Place {
  return { node, location: `${location}.${IDENTIFIER.test(key) ? key : quoteJson(key)}` };
}

function legOf([, ellipsis, name, star, first, last]: readonly (string | undefined)[]): Leg | undefined {
  if (ellipsis) return { kind: 'descendants' };
  if (star) return { kind: 'cells' };
  if (name === '*') return { kind: 'members' };
  if (name) {
    const key = keyOf(name);
    return key === undefined ? undefined : { kind: 'member', key };
  }
  const from = indexOf(first as string);
  if (last === undefined) return { kind: 'cell', index: from };
  const to = indexOf(last);
  return from < 0 === to < 0 && from > to ? undefined : { kind: 'range', from, to };
}

function keyOf(name: string): string | undefined {
  if (!name.startsWith('"')) return IDENTIFIER.test(name) ? name : undefined;
  try {
    return JSON.parse(name) as string;
  } catch {
    return undefined;
  }
}

function indexOf(text: string): Index {
  return text.startsWith('last') ? -1 - Number(text.replace(/\D/g, '')) : Number(text);
}
