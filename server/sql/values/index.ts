/**
 * MySQL's types: their values, and how those convert, compare, print and are stored.
 *
 * Nearly everything here is a factory. It looks at types once, while a statement is planned, and returns a closure that
 * does only what those types need.
 */
export * from './assign/assign.js';
export * from './compare/comparable.js';
export * from './compare/like-range.js';
export * from './compare/order.js';
export * from './compare/probe.js';
export { cast, castType, collate, convertUsing } from './convert/cast.js';
export * from './convert/convert.js';
export * from './convert/fold.js';
export { dateTimeReader, fractionOf } from './convert/to-temporal.js';
export { charsetOfType, jsonScalar } from './convert/to-text.js';
export * from './decimal.js';
export * from './describe.js';
export * from './encoding/bytes.js';
export * from './encoding/codec.js';
export * from './encoding/key.js';
export * from './encoding/row.js';
export type * from './environment.js';
export * from './float.js';
export * from './format.js';
export * from './integer.js';
export * from './json/compare.js';
export * from './json/json.js';
export * from './json/node.js';
export * from './json/parse.js';
export * from './json/print.js';
export * from './literal.js';
export * from './members.js';
export type * from './operand.js';
export * from './sql-mode.js';
export * from './temporal/calendar.js';
export * from './temporal/date-time.js';
export * from './temporal/parse.js';
export * from './temporal/time-zone.js';
export * from './temporal/time.js';
export * from './text/characters.js';
export * from './text/charset.js';
export * from './text/coercibility.js';
export * from './text/collation.js';
export { typeName } from './type-name.js';
export * from './type.js';
export * from './unify.js';
export type * from './value.js';
export * from './vector.js';
