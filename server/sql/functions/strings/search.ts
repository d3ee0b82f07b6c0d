/** Measuring, comparing and searching strings, under their collation. */
import { characterCount, comparator, firstCharacters, isNumeric } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { type Chapter, define, type Parameter, scalar, type Site, siteOf } from '../define.js';
import { count, decimal, double, optional, text } from '../parameters.js';
import { integerType } from '../results.js';
import type { Call } from '../types.js';
import { foldOf } from './fold.js';

const POSITION = integerType(10);

const length = scalar([text], POSITION, (value, _frame, { shared }) => shared.charset.byteLength(value));
const characterLength = scalar([text], POSITION, (value) => characterCount(value));

export const SEARCH: Chapter = {
  length,
  octet_length: length,
  bit_length: scalar([text], POSITION, (value, _frame, { shared }) => 8 * shared.charset.byteLength(value)),
  char_length: characterLength,
  character_length: characterLength,
  strcmp: scalar([text, text], integerType(1), (a, b, _frame, { shared }) => Math.sign(shared.compare(a, b)) + 0),
  locate: scalar([text, text, optional(count, 1)], POSITION, (needle, value, from, _frame, site) =>
    locate(needle, value, from, site),
  ),
  instr: scalar([text, text], POSITION, (value, needle, _frame, site) => locate(needle, value, 1, site)),
  find_in_set: scalar([text, text], POSITION, (needle, list, _frame, { shared }) => {
    const isNeedle = (item: string) => shared.compare(`${item},`, `${needle},`) === 0;
    // MySQL does not look in a list that has fewer bytes than the needle, whatever the collation says.
    if (list === '' || shared.charset.byteLength(list) < shared.charset.byteLength(needle)) return 0;
    return list.split(',').findIndex(isNeedle) + 1;
  }),
  field: define(2, Infinity, field),
};

function locate(needle: string, value: string, from: number, { shared }: Site): number {
  if (from < 1 || (from > 1 && from > characterCount(value) + 1)) return 0;
  const fold = foldOf(shared);
  const offset = fold(value).indexOf(fold(needle), firstCharacters(value, from - 1).length);
  return offset < 0 ? 0 : characterCount(value.slice(0, offset)) + 1;
}

/** Compares as text if no argument is a number, exactly if all are exact numbers, and otherwise as doubles. */
function field(call: Call): Operand {
  const types = call.args.map(({ type }) => type).filter((type) => type.kind !== 'null');
  const exact = types.every((type) => isNumeric(type) && type.kind !== 'float');
  const numeric = exact ? decimal : double;
  const reader: Parameter<unknown> = types.some(isNumeric) ? numeric : text;
  const site = siteOf(call, call.args);
  const [subject, ...candidates] = call.args.map((argument) => reader.read(argument, site));
  const compare = comparator(subject.type);
  return {
    type: POSITION,
    nullable: false,
    evaluate(row, frame) {
      const value = subject.evaluate(row, frame);
      if (value === null) return 0;
      const matches = ({ evaluate }: Operand) => {
        const candidate = evaluate(row, frame);
        return candidate !== null && compare(value, candidate) === 0;
      };
      return candidates.findIndex(matches) + 1;
    },
  };
}
