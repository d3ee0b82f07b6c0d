import { describe, expect, test } from 'vitest';
import { DEFAULT_SYNTAX, parseExpression, printExpression } from '../../../../server/sql/syntax/index.js';

const canonical = (sql: string, mode = {}) => printExpression(parseExpression(sql, { ...DEFAULT_SYNTAX, ...mode }));
const bare = (sql: string, mode = {}) => canonical(sql, mode).replaceAll('`', '');

describe('operators bind as in MySQL', () => {
  test.each([
    ['a=1 OR b=2 AND c=3', '((a = 1) or ((b = 2) and (c = 3)))'],
    ['a OR b XOR c AND d', '(a or (b xor (c and d)))'],
    ['a AND (b AND c) && d', '(a and b and c and d)'],
    ['NOT a = b', '(not((a = b)))'],
    ['!a = b', '((not(a)) = b)'],
    ['NOT a BETWEEN b AND c AND d', '((not((a between b and c))) and d)'],
    ['a = b IN (1, 2)', '(a = (b in (1,2)))'],
    ['a = b IS NULL', '((a = b) is null)'],
    ['a < b < c', '((a < b) < c)'],
    ['a - b - c', '((a - b) - c)'],
    ['a | b & c << d + e * f ^ g', '(a | (b & (c << (d + (e * (f ^ g))))))'],
    ['-a ^ b', '(-(a) ^ b)'],
    ['- - + a', '-(-(a))'],
    ['1--1', '(1 - -(1))'],
    ['a DIV b MOD c', '((a div b) % c)'],
    ['BINARY a = b', '(cast(a as binary) = b)'],
    ['a = b COLLATE utf8mb4_BIN', '(a = (b collate utf8mb4_bin))'],
    ["a NOT LIKE b ESCAPE '|'", "(not((a like b escape '|')))"],
    ['@x := 1 + 2 OR 3', '(@x := ((1 + 2) or 3))'],
    ['a + INTERVAL 1 + 1 DAY - INTERVAL (2) HOUR', '((a + interval (1 + 1) day) - interval 2 hour)'],
    ['INTERVAL 1 DAY + a', '(a + interval 1 day)'],
    ['1 + INTERVAL(a, 1, 2) * 2', '(1 + (interval(a,1,2) * 2))'],
  ])('%s', (sql, expected) => expect(bare(sql)).toBe(expected));
});

describe('special syntax becomes ordinary calls', () => {
  test.each([
    ["TRIM(LEADING 'x' FROM a)", { name: 'trim', keyword: 'leading', args: [{ name: 'a' }, { text: 'x' }] }],
    ['POSITION(a IN b)', { name: 'locate', args: [{ name: 'a' }, { name: 'b' }] }],
    ['SUBSTR(a FROM 1 FOR 2)', { name: 'substring', args: [{ name: 'a' }, { text: '1' }, { text: '2' }] }],
    ['TIMESTAMPADD(SQL_TSI_DAY, 1, a)', { name: 'date_add', keyword: 'day', args: [{ name: 'a' }, { text: '1' }] }],
    ['SUBDATE(a, 3)', { name: 'date_sub', keyword: 'day' }],
    ["a->>'$.b'", { name: 'json_unquote', args: [{ name: 'json_extract' }] }],
    ['a IS NOT UNKNOWN', { name: 'is not null' }],
    ['CURRENT_DATE', { name: 'current_date', args: [] }],
    ['shop.Total(1)', { name: 'Total', database: 'shop' }],
  ])('%s', (sql, expected) => expect(parseExpression(sql)).toMatchObject({ kind: 'call', ...expected }));
});

describe('tokens', () => {
  test.each([
    ['1e3', { type: 'float', text: '1e3' }],
    ['.5E-2', { type: 'float', text: '.5E-2' }],
    ['1.', { type: 'decimal' }],
    ['1e', { kind: 'column', name: '1e' }],
    ['t.1e3', { table: 't', name: '1e3' }],
    ['`t`.5x', { table: 't', name: '5x' }],
    ['order.select', { table: 'order', name: 'select' }],
    ['`a``b`', { name: 'a`b' }],
    ['0xABC', { type: 'hex', text: '0ABC' }],
    ['0X1', { kind: 'column' }],
    ["b'101'", { type: 'bit', text: '101' }],
    ["_binary 'a\udcff'", { type: 'string', charset: 'binary', text: 'a\udcff' }],
    ["N'a'", { charset: 'utf8mb3' }],
    [String.raw`'a''b\'c\n\%\q' "d"`, { text: "a'b'c\n\\%qd" }],
    ["DATE '2024-01-31'", { type: 'date' }],
    ["{ts '2024-01-31 10:00:00'}", { type: 'timestamp' }],
    ['date', { kind: 'column' }],
    ["@'A b'", { kind: 'user-variable', name: 'a b' }],
    ['@@GLOBAL.sql_mode', { scope: 'global', name: 'sql_mode' }],
    ['/* a */ 1 # b\n -- c', { text: '1' }],
  ])('%s', (sql, expected) => expect(parseExpression(sql)).toMatchObject(expected));

  test('version comments run up to 8.4', () => {
    expect(canonical('1 /*! + 2 */ /*!80400 + 3 */ /*!80401 + 4 */ /*!100100 + 5 */ /*M! + 6 */')).toBe(
      '((1 + 2) + 3)',
    );
  });
});

test('sql_mode changes how text is read', () => {
  expect(canonical('"a"', { ansiQuotes: true })).toBe('`a`');
  expect(bare('a || b = c')).toBe('(a or (b = c))');
  expect(bare('a || b = c', { pipesAsConcat: true })).toBe('(concat(a,b) = c)');
  expect(parseExpression(String.raw`'a\'`, { ...DEFAULT_SYNTAX, noBackslashEscapes: true })).toMatchObject({
    text: 'a\\',
  });
  expect(bare('NOT a BETWEEN b AND c', { highNotPrecedence: true })).toBe('((not(a)) between b and c)');
});
