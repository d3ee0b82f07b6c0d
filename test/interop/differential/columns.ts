/** The tables of a round. All have the same column names, and each draws its own types for them. */

export const TABLES = ['t1', 't2', 't3'];

/** Each family's columns. `key` has few values, so that joins and groups find matches. */
export const COLUMNS = {
  key: ['k'],
  int: ['i1', 'i2'],
  decimal: ['n'],
  double: ['f'],
  text: ['s1', 's2'],
  bytes: ['b'],
  date: ['d'],
  datetime: ['dt'],
  time: ['t'],
  enum: ['e'],
  set: ['m'],
  year: ['y'],
  bit: ['x'],
  json: ['j'],
  geometry: ['g'],
};

export type Family = keyof typeof COLUMNS;

export const FAMILIES = Object.keys(COLUMNS) as Family[];

/** In the template language of grammar.ts. */
export const TYPES: Record<Family, string> = {
  key: '[TINYINT|INT|BIGINT]',
  int: '[TINYINT|SMALLINT|MEDIUMINT|INT|BIGINT][| UNSIGNED]',
  decimal: 'DECIMAL([5,2|10,0|15,4|20,6|30,10|65,20])',
  double: '[DOUBLE|DOUBLE|FLOAT]',
  text: '[VARCHAR(20)|VARCHAR(20)|VARCHAR(4)|CHAR(8)|TINYTEXT|TEXT|MEDIUMTEXT|LONGTEXT]',
  bytes: '[VARBINARY(12)|BINARY(4)|TINYBLOB|BLOB|LONGBLOB]',
  date: 'DATE',
  datetime: '[DATETIME|DATETIME|TIMESTAMP][|(3)|(6)] NULL',
  time: 'TIME[|(2)|(6)]',
  enum: "ENUM('b', 'a', 'abc', '10')",
  set: "SET('b', 'a', 'abc')",
  year: 'YEAR',
  bit: 'BIT([1|7|16|64])',
  json: 'JSON',
  geometry: 'GEOMETRY',
};

/** Of the columns `s1` and `s2`, in a round. */
export const COLLATIONS =
  `utf8mb4_0900_ai_ci utf8mb4_0900_ai_ci utf8mb4_general_ci utf8mb4_unicode_ci utf8mb4_unicode_520_ci
  utf8mb4_bin utf8mb3_general_ci latin1_swedish_ci latin1_bin`.split(/\s+/);

const words = (list: string) => list.split(/\s+/);
const quoted = (list: string) => list.split('|').map((text) => `'${text}'`);

/** Literals, most of them at the edge of some type. A column that cannot hold one keeps the nearest value. */
export const LITERALS: Record<Family, string[]> = {
  key: words('0 1 1 2 2 3 4'),
  int: words(`0 1 -1 2 3 7 10 -10 42 100 127 128 -128 -129 255 256 32767 -32768 65535 8388607 16777216 2147483647
    -2147483648 4294967295 4294967296 9007199254740991 9007199254740993 9223372036854775807 -9223372036854775807
    9223372036854775808 18446744073709551615`),
  decimal:
    words(`0.0 1.0 -1.0 0.5 -0.5 1.5 2.5 -2.5 0.005 0.125 3.14159 10.00 99.995 999.99 -999.995 12345.6789 0.000001
    127.5 4294967295.5 9007199254740993.25 99999999999999999999.999999 -12345678901234567890.0123456789`),
  double: words(`0e0 1e0 -1e0 0.5e0 1.5e0 2.5e0 -2.5e0 0.1e0 3.14159e0 1e-7 1e2 127e0 123456.789e0 16777217e0 1e15
    9007199254740992e0 -1e19 3.4e38 1e100 -1.7976931348623157e308 2.2250738585072014e-308`),
  text: quoted(
    '| |a|A|a |a\\t|ab|abc|ABC|aBc |b|z|á|Ä|ß|ss|é|E|Ø|a%|a_c|a,b|0|1|10|-1| 2|1.5|1e2|12abc|2020-02-29|hello world',
  ),
  bytes: words(
    "x'' x'00' x'01' x'0001' x'61' x'41' x'6100' x'6120' x'616263' x'31' x'7F80' x'C3A9' x'FF' x'FFFFFFFFFF'",
  ),
  date: quoted(
    '1000-01-01|1969-12-31|1970-01-01|1999-12-31|2000-01-01|2000-02-29|2020-02-29|2021-01-31|2024-12-30|9999-12-31',
  ),
  datetime: quoted(
    '1000-01-01 00:00:00|1970-01-01 00:00:01|1999-12-31 23:59:59.999999|2000-01-01 00:00:00|2020-02-29 00:00:00|' +
      '2020-02-29 12:34:56.5|2021-01-31 01:02:03.000456|2024-12-30 23:00:00.125|2038-01-19 03:14:07|9999-12-31 23:59:59',
  ),
  time: quoted(
    '00:00:00|00:00:01|-00:00:01|00:00:00.5|01:02:03.456789|12:34:56|23:59:59.999|24:00:00|-100:30:00|838:59:59|-838:59:59',
  ),
  enum: quoted('a|b|abc|10'),
  set: quoted('|a|b|abc|b,a|a,abc|b,a,abc'),
  year: words('0 1901 1970 1999 2000 2020 2155'),
  bit: words("b'0' b'1' b'101' b'1111111' 256 65535 18446744073709551615"),
  json: quoted('null|true|1|-2.5|"a"|[]|[1, 2, [3]]|{}|{"a": 1, "b": [true, "x"]}|{"a": {"b": 9007199254740993}}'),
  geometry: words(
    "x'000000000101000000000000000000F03F0000000000000040' x'00000000010100000000000000000000000000000000000000'",
  ),
};

/** Text that a column of another type has to make sense of, or refuse. */
export const ODD_TEXTS = quoted(
  '|abc|12|-3|1.5| 7|1e2|12abc|300|99999999999999999999|2020-02-30|2020-13-01|0000-00-00|2020-00-10|20200229|' +
    '2020-2-9 1:2:3|99-12-31|2020-02-29 25:00:00|12:34|900:00:00|1 02:03:04|a,z|B,A|😀|€|a very long text indeed, too long',
);
