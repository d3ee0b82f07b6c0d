/** MySQL's operators, functions and aggregates. Each compiles, once for a plan, into a closure for its arguments' types. */
import { JSON_BUILD } from './json/build.js';
import { JSON_MODIFY } from './json/modify.js';
import { JSON_SCHEMA } from './json/schema.js';
import { JSON_SEARCH } from './json/search.js';
import { JSON_TEXTS } from './json/text.js';
import { DIGITS } from './numeric/digits.js';
import { MATH } from './numeric/math.js';
import { ROUNDING } from './numeric/rounding.js';
import { ARITHMETIC } from './operators/arithmetic.js';
import { BITS } from './operators/bits.js';
import { CHOICE } from './operators/choice.js';
import { LIKE } from './operators/like.js';
import { LOGIC } from './operators/logic.js';
import { SPATIAL } from './spatial/functions.js';
import { COMPOSE } from './strings/compose.js';
import { CRYPTO } from './strings/crypto.js';
import { ENCODING } from './strings/encoding.js';
import { REGEXP } from './strings/regexp.js';
import { SEARCH } from './strings/search.js';
import { SLICES } from './strings/slices.js';
import { IDENTIFIERS } from './system/identifiers.js';
import { INFORMATION } from './system/information.js';
import { WAITING } from './system/waiting.js';
import { TEMPORAL_ARITHMETIC } from './temporal/arithmetic.js';
import { CLOCK } from './temporal/clock.js';
import { FORMAT } from './temporal/format.js';
import { INTERVALS } from './temporal/interval.js';
import { PARTS } from './temporal/parts.js';
import { SCAN } from './temporal/scan.js';
import { UNSUPPORTED } from './unsupported.js';
import type { ScalarFunction } from './types.js';
import { VECTOR } from './vector.js';

export { wrongParameterCount } from '../errors/functions.js';
export { compileAggregate } from './aggregates/index.js';
export { compileJsonTable } from './json/table.js';
export { likePrefix } from './operators/like.js';

const CHAPTERS = [
  JSON_BUILD,
  JSON_MODIFY,
  JSON_SCHEMA,
  JSON_SEARCH,
  JSON_TEXTS,
  DIGITS,
  MATH,
  ROUNDING,
  ARITHMETIC,
  BITS,
  CHOICE,
  LIKE,
  LOGIC,
  SPATIAL,
  VECTOR,
  COMPOSE,
  CRYPTO,
  ENCODING,
  REGEXP,
  SEARCH,
  SLICES,
  IDENTIFIERS,
  INFORMATION,
  WAITING,
  TEMPORAL_ARITHMETIC,
  CLOCK,
  FORMAT,
  INTERVALS,
  PARTS,
  SCAN,
  UNSUPPORTED,
];
const FUNCTIONS = new Map(CHAPTERS.flatMap((chapter) => Object.entries(chapter)));

/** By lower-case name; operators go by the names that `syntax/ast/expression.ts` lists. */
export function findFunction(name: string): ScalarFunction | undefined {
  return FUNCTIONS.get(name);
}
