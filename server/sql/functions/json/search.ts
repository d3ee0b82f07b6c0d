/** Finding things in documents. */
import type { Frame } from '../../context.js';
import { notOneOrAll } from '../../errors/functions.js';
import {
  collationOf,
  COERCIBILITY,
  compareJson,
  Json,
  jsonIdentity,
  type JsonNode,
  mergeCollations,
  sortedEntries,
  stringType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, BOOLEAN, JSON_TYPE, type SqlType } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import { apply, type Chapter, define, scalar, scalarOrNull } from '../define.js';
import { rememberLast } from '../memo.js';
import { likeMatcher } from '../operators/like.js';
import { optional, word } from '../parameters.js';
import { foldOf } from '../strings/fold.js';
import type { Call } from '../types.js';
import { asDocument, asJsonValue, document, pathReader } from './arguments.js';
import { descendants, findAll, findOne, findPlaces, isDefinite, parsePath, parseSteps, type Path } from './path.js';
import { cellsOf, isContainer } from './result.js';
import { unquoted } from './text.js';

const SCALAR_TEXT = stringType(512, 'utf8mb4_0900_bin', COERCIBILITY.coercible);
const WHOLE_DOCUMENT = optional(word, '$');

const stepsOf = rememberLast(parseSteps);
const pathOf = rememberLast(parsePath);

export const JSON_SEARCH: Chapter = {
  json_extract: define(2, Infinity, (call) =>
    searching(call, JSON_TYPE, 1, (root, paths) => {
      const found = paths.flatMap((path) => findAll(root, path));
      if (found.length === 0) return null;
      return new Json(paths.length === 1 && isDefinite(paths[0]) ? found[0] : found);
    }),
  ),
  json_value: define(2, 2, (call) =>
    searching(call, SCALAR_TEXT, 1, (root, [path]) => {
      const found = findAll(root, path);
      return found.length === 1 && found[0] !== null ? unquoted(found[0]) : null;
    }),
  ),
  json_contains_path: define(3, Infinity, (call) => {
    const wantsAll = oneOrAll(call);
    return searching(call, BOOLEAN, 2, (root, paths, row, frame) => {
      const all = wantsAll(row, frame);
      const exists = (path: Path) => findAll(root, path).length > 0;
      return all === null ? null : Number(all ? paths.every(exists) : paths.some(exists));
    });
  }),
  json_search: define(3, Infinity, searchStrings),
  json_contains: scalarOrNull([document, document, WHOLE_DOCUMENT], BOOLEAN, (target, candidate, path) => {
    const node = findOne(target.node, stepsOf(path));
    return node === undefined ? null : Number(contains(node, candidate.node));
  }),
  json_overlaps: scalar([document, document], BOOLEAN, (a, b) => Number(overlaps(a.node, b.node))),
  'member of': define(2, 2, ({ args: [value, list], name }) =>
    apply([asJsonValue(value), asDocument(list, 2, name)], BOOLEAN, (wanted, { node }) =>
      Number(cellsOf(node).some((cell) => compareJson(cell, wanted.node) === 0)),
    ),
  ),
  json_keys: scalarOrNull([document, WHOLE_DOCUMENT], JSON_TYPE, (json, path) => {
    const node = findOne(json.node, stepsOf(path));
    return node instanceof Map ? new Json(sortedEntries(node).map(([key]) => key)) : null;
  }),
  json_length: scalarOrNull([document, WHOLE_DOCUMENT], BIGINT, (json, path) => {
    const found = findAll(json.node, pathOf(path));
    if (found.length === 0) return null;
    if (!isDefinite(pathOf(path))) return found.length;
    return found[0] instanceof Map ? found[0].size : cellsOf(found[0]).length;
  }),
};

/** The first argument is a document, and those from `firstPath` on are paths. */
function searching(
  { args, name }: Call,
  type: SqlType,
  firstPath: number,
  search: (root: JsonNode, paths: Path[], row: Row, frame: Frame) => Value,
): Operand {
  const source = asDocument(args[0], 1, name);
  const readers = args.slice(firstPath).map((argument) => pathReader(argument, parsePath));
  return {
    type,
    nullable: true,
    evaluate(row, frame) {
      const json = source.evaluate(row, frame) as Json | null;
      const paths = readers.map((read) => read(row, frame));
      return json && paths.every((path) => path !== null) ? search(json.node, paths, row, frame) : null;
    },
  };
}

function oneOrAll({ args, name }: Call): (row: Row, frame: Frame) => boolean | null {
  const { evaluate } = word.read(args[1]);
  return (row, frame) => {
    const choice = (evaluate(row, frame) as string | null)?.toLowerCase();
    if (choice === undefined) return null;
    if (choice !== 'one' && choice !== 'all') throw notOneOrAll(name);
    return choice === 'all';
  };
}

/** Gives the paths of the strings that are LIKE the pattern. */
function searchStrings(call: Call): Operand {
  const wantsAll = oneOrAll(call);
  const [pattern, escape] = [word.read(call.args[2]), call.args.length > 3 ? word.read(call.args[3]) : undefined];
  const fold = foldOf(collationOf(mergeCollations([call.args[0].type, pattern.type], call.name).collation));
  const matcher = rememberLast((like, escapeCharacter) => likeMatcher(like, escapeCharacter, fold));
  return searching(call, JSON_TYPE, 4, (root, paths, row, frame) => {
    const all = wantsAll(row, frame);
    const like = pattern.evaluate(row, frame) as string | null;
    if (all === null || like === null) return null;
    const matches = matcher(like, (escape?.evaluate(row, frame) as string | null) || '\\');
    const places = (paths.length > 0 ? paths : [[]]).flatMap((path) => findPlaces(root, path)).flatMap(descendants);
    const found = new Set(
      places.filter(({ node }) => typeof node === 'string' && matches(node)).map((place) => place.location),
    );
    const locations = [...found];
    if (locations.length === 0) return null;
    return new Json(all && locations.length > 1 ? locations : locations[0]);
  });
}

function contains(target: JsonNode, candidate: JsonNode): boolean {
  if (target instanceof Map) {
    return (
      candidate instanceof Map &&
      [...candidate].every(([key, wanted]) => target.has(key) && contains(target.get(key) ?? null, wanted))
    );
  }
  if (!Array.isArray(target)) return compareJson(target, candidate) === 0;
  const scalars = new Set(target.filter((cell) => !isContainer(cell)).map(jsonIdentity));
  const containers = target.filter(isContainer);
  return cellsOf(candidate).every((wanted) =>
    isContainer(wanted)
      ? containers.some((cell) => Array.isArray(cell) === Array.isArray(wanted) && contains(cell, wanted))
      : scalars.has(jsonIdentity(wanted)) || containers.some((cell) => Array.isArray(cell) && contains(cell, wanted)),
  );
}

function overlaps(a: JsonNode, b: JsonNode): boolean {
  if (a instanceof Map && b instanceof Map) {
    return [...a].some(([key, member]) => b.has(key) && compareJson(member, b.get(key) ?? null) === 0);
  }
  const identities = new Set(cellsOf(a).map(jsonIdentity));
  return cellsOf(b).some((cell) => identities.has(jsonIdentity(cell)));
}
