/** Types, arbitrary values of each, and a frame that collects warnings. */
import fc from 'fast-check';
import type { Frame } from '../../../../server/sql/context.js';
import {
  assigner,
  BIGINT,
  COLLATIONS,
  DATE,
  DateTime,
  dateTimeType,
  Decimal,
  decimalType,
  DOUBLE,
  normalizeInteger,
  parseSqlMode,
  type SqlType,
  stringType,
  timeType,
  TimeZone,
  UNSIGNED_BIGINT,
  type Value,
  YEAR,
} from '../../../../server/sql/values/index.js';

export function testFrame(mode = '', zone = '+00:00'): Frame & { warnings: number[] } {
  const warnings: number[] = [];
  const parsed = parseSqlMode(mode).mode;
  const warn = ({ code }: { code: number }) => void warnings.push(code);
  const fail = (error: Error) => {
    throw error;
  };
  const environment = { mode: parsed, timeZone: TimeZone.parse(zone), startMicros: 0, strict: parsed.strict };
  return { ...environment, warnings, warn, complain: parsed.strict ? fail : warn } as never;
}

export const TYPES: SqlType[] = [
  { kind: 'integer', bytes: 1, unsigned: false },
  { kind: 'integer', bytes: 4, unsigned: true },
  BIGINT,
  UNSIGNED_BIGINT,
  decimalType(5, 2),
  decimalType(65, 20),
  DOUBLE,
  { ...DOUBLE, bytes: 4 },
  { kind: 'bit', bits: 64 },
  YEAR,
  DATE,
  timeType(0),
  timeType(6),
  dateTimeType(0),
  dateTimeType(6),
  { kind: 'enum', members: ['b', 'a', '1'], collation: 'utf8mb4_0900_ai_ci' },
  { kind: 'set', members: ['b', 'a', '1'], collation: 'utf8mb4_0900_ai_ci' },
  ...COLLATIONS.map(({ name }) => stringType(30, name)),
];

/** Few characters, so that near ties are common: cases, accents, expansions, ignorables and what sorts below a space. */
export const awkwardText = fc.string({
  unit: fc.constantFrom(...'aAáÅ[sSßzZ  \t\0\x01\xa0\u0301`^_1€ÿяЯ一㐀각😀😁\ufffd'),
  maxLength: 5,
});

const integers = fc
  .tuple(
    fc.constantFrom(0n, 127n, 2000n, 2n ** 32n, 2n ** 53n, 2n ** 63n, 2n ** 64n - 3n),
    fc.bigInt(-2n, 2n),
    fc.boolean(),
  )
  .map(([base, step, negative]) => normalizeInteger(negative ? -base - step : base + step));

const dateTimes = fc
  .tuple(fc.constantFrom(0, 1000_01_01, 2020_02_29, 2020_03_00, 9999_12_31), fc.constantFrom(0, 1, 500_000, 86_399e6))
  .map(([date, time]) => new DateTime(date, time));

const sources = fc.oneof(
  integers.map((value) => ({ type: decimalType(65, 0), value: Decimal.fromInteger(value) })),
  fc
    .tuple(integers, fc.nat(3))
    .map(([digits, scale]) => ({ type: decimalType(65, 3), value: new Decimal(digits, scale) })),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => ({ type: DOUBLE, value })),
  dateTimes.map((value) => ({ type: dateTimeType(6), value })),
  fc
    .oneof(awkwardText, fc.constantFrom('a', 'b,1', '1.5', '-838:59:59', '2020-02-29', '9007199254740993'))
    .map((value) => ({ type: stringType(30, 'utf8mb4_bin'), value })),
);

/** Whatever a column of the type can come to hold. */
export function valuesOf(type: SqlType): fc.Arbitrary<Value> {
  const texts = awkwardText.map((value) => ({ type: stringType(30, 'utf8mb4_bin'), value }));
  return (type.kind === 'string' ? fc.oneof(texts, texts, sources) : sources).map((source) =>
    assigner(source.type, type, 'c')(source.value, testFrame(), 1),
  );
}
