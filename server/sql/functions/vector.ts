/** MySQL 9's functions of the VECTOR type. */
import { wrongArguments } from '../errors/query.js';
import { invalidVector } from '../errors/values.js';
import { entriesOf, isBinary, MAX_ENTRIES, vectorOf, vectorType } from '../values/index.js';
import { DOUBLE } from '../values/type.js';
import { type Chapter, type Parameter, scalar, scalarOrNull, type Site } from './define.js';
import { bytes, word } from './parameters.js';
import { integerType, newText, UNBOUNDED_LENGTH } from './results.js';

type Entries = readonly number[];

const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

const METRICS = new Map<string, (a: Entries, b: Entries) => number>([
  ['DOT', dot],
  ['COSINE', (a, b) => Math.max(0, 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)))],
  ['EUCLIDEAN', (a, b) => Math.sqrt(a.reduce((sum, entry, at) => sum + (entry - b[at]) ** 2, 0))],
]);

/** Text such as '[1,2]' must not be taken for the bytes of floats. A placeholder is text until it has a value. */
const vector: Parameter<string> = {
  read(argument, site) {
    const read = bytes.read(argument);
    if (isBinary(argument.type)) return read;
    return {
      ...read,
      evaluate(row, frame) {
        if (read.evaluate(row, frame) !== null) throw wrongArguments(site.name);
        return null;
      },
    };
  },
};

const fromText = scalar([word], vectorType(MAX_ENTRIES), (text) => {
  const items = /^\[(.*)\]$/s.exec(text.trim())?.[1].split(',', MAX_ENTRIES + 1) ?? [''];
  const entries = items.map((item) => (NUMBER.test(item) ? Math.fround(Number(item)) : NaN));
  if (entries.length > MAX_ENTRIES || !entries.every(Number.isFinite)) throw invalidVector(text);
  return vectorOf(entries);
});

const toText = scalar([vector], newText(UNBOUNDED_LENGTH), (value, _frame, site) => {
  const print = (entry: number) => entry.toExponential(5).replace(/(?<=e[+-])\d$/, '0$&');
  return `[${entriesIn(value, site).map(print).join()}]`;
});

/** The cosine of a vector of zeros is NULL. */
const distance = scalarOrNull([vector, vector, word], DOUBLE, (first, second, name, _frame, site) => {
  const measure = METRICS.get(name.toUpperCase());
  if (!measure) throw wrongArguments(`${site.name}: the metric is one of ${[...METRICS.keys()].join(', ')}`);
  const [a, b] = [entriesIn(first, site), entriesIn(second, site)];
  if (a.length !== b.length) throw wrongArguments(`${site.name}: the vectors have ${a.length} and ${b.length} entries`);
  const result = measure(a, b);
  return Number.isNaN(result) ? null : result;
});

export const VECTOR: Chapter = {
  string_to_vector: fromText,
  to_vector: fromText,
  vector_to_string: toText,
  from_vector: toText,
  vector_dim: scalar([vector], integerType(10), (value, _frame, site) => entriesIn(value, site).length),
  distance,
  vector_distance: distance,
};

function entriesIn(value: string, site: Site): Entries {
  const entries = entriesOf(value);
  if (!entries) throw wrongArguments(site.name);
  return entries;
}

function dot(a: Entries, b: Entries): number {
  return a.reduce((sum, entry, at) => sum + entry * b[at], 0);
}
