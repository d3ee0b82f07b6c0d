/** What every sample holds. Released samples never change, so neither may anything here that they were written from. */

export const PASSWORD = 'open sesame';
export const CODECS = ['none', 'lz4', 'snappy', 'zstd'];
/** Each codec's table has this many rows, and the row `n` has `n * 100` copies of a word. */
export const CODEC_ROWS = 12;

const COLLATIONS = {
  utf8mb4: ['0900_ai_ci', '0900_bin', 'general_ci', 'unicode_ci', 'unicode_520_ci', 'bin'],
  utf8mb3: ['general_ci', 'unicode_ci', 'unicode_520_ci', 'bin'],
  latin1: ['swedish_ci', 'bin'],
  ascii: ['general_ci', 'bin'],
};
const TEXTS: Record<string, string> = {
  utf8mb4: 'Straße Я 漢 😀',
  utf8mb3: 'Straße Я 漢',
  latin1: 'Straße å',
  ascii: 'Street',
};

interface Column {
  readonly type: string;
  /** As a client reads it; for bytes, in hex. */
  readonly text: string;
  /** As SQL, if not `text` in quotes. */
  readonly literal?: string;
  readonly isBytes?: boolean;
  /** What follows the column's name in its index, or false if it can have none. */
  readonly keyPart?: string | false;
}

const plain = (type: string, text: string, keyPart?: string): Column => ({ type, text, keyPart });
const number = (type: string, text: string): Column => ({ type, text, literal: text });
const bytes = (type: string, text: string, keyPart?: string | false, literal = `x'${text}'`): Column => ({
  type,
  text,
  keyPart,
  literal,
  isBytes: true,
});

/** The table `types` has these as `c0`, `c1` and so on, each with an index. Its rows are these values, and NULLs. */
export const COLUMNS: Column[] = [
  ...Object.entries({ TINYINT: 8n, SMALLINT: 16n, MEDIUMINT: 24n, INT: 32n, BIGINT: 64n }).flatMap(([type, bits]) => [
    number(type, String(-(2n ** (bits - 1n)))),
    number(`${type} UNSIGNED`, String(2n ** bits - 1n)),
  ]),
  number('DECIMAL(10, 2)', '12.50'),
  number('DECIMAL(65, 30)', `-${'1234567'.repeat(5)}.${'987654'.repeat(5)}`),
  number('FLOAT', '-1.5'),
  number('DOUBLE', '1.2345678901234567e300'),
  bytes('BIT(64)', '8000000000000001', '', '9223372036854775809'),
  plain('CHAR(8)', 'fixed'),
  ...['TINY', '', 'MEDIUM', 'LONG'].flatMap((size) => [
    plain(`${size}TEXT`, 'some text é', '(4)'),
    bytes(`${size}BLOB`, '00ff0080', '(2)'),
  ]),
  bytes('BINARY(3)', '61ff00'),
  bytes('VARBINARY(9)', '0001ff00'),
  plain("ENUM('a', 'b')", 'b'),
  plain("SET('a', 'b', 'c')", 'a,c'),
  plain('DATE', '1000-02-28'),
  plain('DATETIME', '2026-12-21 09:30:00'),
  plain('DATETIME(6)', '9999-12-31 23:59:59.999999'),
  plain('TIMESTAMP(3)', '2038-01-19 03:14:07.125'),
  plain('TIME(6)', '-838:59:58.000001'),
  number('YEAR', '2155'),
  { type: 'JSON', text: '{"a": [1, 2.5, null, true], "é": 18446744073709551615}', keyPart: false },
  bytes('GEOMETRY', '000000000101000000000000000000f03f0000000000000040', false),
  bytes('VECTOR(2)', '0000803f000020c0', false, "STRING_TO_VECTOR('[1, -2.5]')"),
  ...Object.entries(COLLATIONS).flatMap(([charset, names]) =>
    names.map((name) => plain(`VARCHAR(20) COLLATE ${charset}_${name}`, TEXTS[charset])),
  ),
];

export const literalOf = ({ text, literal = `'${text}'` }: Column) => literal;

const TYPES = COLUMNS.flatMap(({ type, keyPart = '' }, at) => [
  `c${at} ${type}`,
  ...(keyPart === false ? [] : [`KEY c${at} (c${at}${keyPart})`]),
]);

/** These end in SSTables. */
export const FIRST_STATEMENTS = [
  'CREATE DATABASE sample',
  'USE sample',
  `CREATE TABLE types (id INT PRIMARY KEY, ${TYPES.join()})`,
  `INSERT INTO types VALUES (1, ${COLUMNS.map(literalOf).join()})`,
  'INSERT INTO types (id) VALUES (2)',
  ...CODECS.flatMap((codec) => [
    `CREATE TABLE codec_${codec} (n INT PRIMARY KEY, body TEXT) COMPRESSION = '${codec}'`,
    `INSERT INTO codec_${codec} VALUES ${Array.from({ length: CODEC_ROWS }, (_, n) => `(${n}, REPEAT('neap ', ${n * 100}))`).join()}`,
  ]),
  `CREATE TABLE authors (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(20) UNIQUE, gone INT, born YEAR CHECK (born > 1901)) COMMENT 'people'`,
  `CREATE TABLE books (author INT, number INT, title VARCHAR(40) NOT NULL DEFAULT ('untitled'),
    size INT AS (LENGTH(title)) VIRTUAL, shout VARCHAR(40) AS (UPPER(title)) STORED,
    PRIMARY KEY (author, number DESC), KEY by_size (size DESC, title(3)), FULLTEXT (title),
    FOREIGN KEY (author) REFERENCES authors (id) ON DELETE CASCADE)`,
  'CREATE TABLE keyless (note VARCHAR(20)) TTL = 2000000000',
  'CREATE TRIGGER noted AFTER INSERT ON authors FOR EACH ROW INSERT INTO keyless VALUES (NEW.name)',
  "INSERT INTO authors (name, born) VALUES ('Ada', 1915), ('Blaise', 1923), (NULL, NULL), ('Last', 2000)",
  "INSERT INTO books (author, number, title) VALUES (1, 1, 'Notes on engines'), (1, 2, 'Letters'), (2, 1, 'Thoughts')",
  'ALTER TABLE authors DROP COLUMN gone, ADD COLUMN city VARCHAR(20) DEFAULT "London"',
  'CREATE VIEW titles AS SELECT name, title FROM authors JOIN books ON author = id',
  'CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN 2 * n',
  'CREATE PROCEDURE count_books(OUT n INT) SELECT COUNT(*) INTO n FROM books',
  `CREATE USER native IDENTIFIED BY '${PASSWORD}', sha@'127.0.0.0/8' IDENTIFIED WITH caching_sha2_password BY '${PASSWORD}', bare@localhost`,
  'CREATE USER locked ACCOUNT LOCK',
  'CREATE USER secure REQUIRE SSL WITH MAX_USER_CONNECTIONS 3',
  'CREATE ROLE reader',
  'GRANT SELECT ON `sam%`.* TO reader',
  "GRANT reader TO sha@'127.0.0.0/8'",
  "SET DEFAULT ROLE reader TO sha@'127.0.0.0/8'",
  'GRANT SELECT ON sample.authors TO native',
  'GRANT EXECUTE ON FUNCTION sample.twice TO bare@localhost',
  'GRANT PROCESS ON *.* TO bare@localhost',
];

/** These are only in the log. */
export const LAST_STATEMENTS = [
  'USE sample',
  "DELETE FROM authors WHERE name = 'Last'",
  "UPDATE authors SET city = 'Paris' WHERE name = 'Blaise'",
  `INSERT INTO types VALUES (3, ${COLUMNS.map(literalOf).join()})`,
  'CREATE UNIQUE INDEX by_shout ON books (shout)',
  `ALTER USER root IDENTIFIED BY '${PASSWORD}'`,
];

/** What differs from one sample to the next. */
export interface Facts {
  /** Between the first statements and the last. */
  readonly midway: string;
  /** Of the account `native`. */
  readonly apiKey: string;
}
