/** The aggregate functions. The executor groups rows and handles DISTINCT and ORDER BY; these only accumulate. */
import { AND, OR, XOR } from '../operators/bits.js';
import type { Aggregate, Call } from '../types.js';
import { groupConcat, jsonArray, jsonObject } from './collect.js';
import { bitwise, count, extreme } from './fold.js';
import { average, spread, sum } from './numeric.js';

const AGGREGATES: Readonly<Record<string, (call: Call) => Aggregate>> = {
  count,
  sum,
  avg: average,
  min: extreme(-1),
  max: extreme(1),
  bit_and: bitwise(AND),
  bit_or: bitwise(OR),
  bit_xor: bitwise(XOR),
  std: spread('population', 'deviation'),
  stddev: spread('population', 'deviation'),
  stddev_pop: spread('population', 'deviation'),
  stddev_samp: spread('sample', 'deviation'),
  variance: spread('population', 'variance'),
  var_pop: spread('population', 'variance'),
  var_samp: spread('sample', 'variance'),
  group_concat: groupConcat,
  json_arrayagg: jsonArray,
  json_objectagg: jsonObject,
};

/** `count` with no arguments is COUNT(*). */
export function compileAggregate(call: Call & { separator?: string }): Aggregate {
  return AGGREGATES[call.name](call);
}
