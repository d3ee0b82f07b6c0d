/**
 * Writes server/sql/values/text/weight-tables.ts from Unicode's allkeys.txt, and from the weights that a MariaDB gives
 * for the older collations. Stored indexes depend on the result: a newer allkeys.txt
 * makes a new collation, and never replaces a table.
 */
import { readFile, writeFile } from 'node:fs/promises';
import { deflateRawSync } from 'node:zlib';
import { implicitWeight } from '../server/sql/values/text/weights.js';
import { mariadbClient, startMariaDb } from '../test/support/mariadb.js';

type Table = Map<number, number[]>;

const OUTPUT = new URL('../server/sql/values/text/weight-tables.ts', import.meta.url);
const FIRST_IMPLICIT_PREFIX = 0xfb00;
const hex = (digits: string) => parseInt(digits, 16);

/** Keeps primary weights, and leaves out contractions, as MySQL's language-neutral collations do. */
function readAllKeys(text: string): Table {
  const table: Table = new Map();
  for (const [, codePoint, elements] of text.matchAll(/^([0-9A-F]+) +; (\S+)/gm)) {
    const primaries = [...elements.matchAll(/\[[.*](\w+)/g)].map(([, weight]) => hex(weight));
    table.set(hex(codePoint), joinImplicitPairs(primaries.filter((weight) => weight !== 0)));
  }
  return table;
}

/** The file spells the weight of an ideograph as two weights that hold its code point. */
function joinImplicitPairs([first, ...rest]: number[]): number[] {
  if (first === undefined) return [];
  if (first < FIRST_IMPLICIT_PREFIX || rest.length === 0) return [first, ...joinImplicitPairs(rest)];
  return [implicitWeight(((first & 0x3f) << 15) | (rest[0] & 0x7fff)), ...joinImplicitPairs(rest.slice(1))];
}

/** The weights of the characters up to `last`, but for surrogates and those that weigh what is `usual`. */
async function askMariaDb(port: number, collation: string, last: number, usual: (code: number) => number) {
  const character = collation.startsWith('latin1')
    ? 'CHAR(seq USING latin1)'
    : 'CONVERT(CHAR(seq USING utf32) USING utf8mb4)';
  const { stdout } = await mariadbClient(
    port,
    `SELECT seq, HEX(WEIGHT_STRING(${character} COLLATE ${collation})) FROM mysql.seq_0_to_${last}
     WHERE seq NOT BETWEEN 0xd800 AND 0xdfff`,
  );
  const table: Table = new Map();
  for (const [, code, digits] of stdout.matchAll(/^(\d+)\t(\w*)$/gm)) {
    const weights = joinImplicitPairs((digits.match(/.{2,4}/g) ?? []).map(hex));
    if (weights.length !== 1 || weights[0] !== usual(Number(code))) table.set(Number(code), weights);
  }
  return table;
}

function declare(name: string, table: Table): string {
  const numbers: number[] = [];
  let [lastCodePoint, lastWeight] = [0, 0];
  for (const [codePoint, weights] of [...table].sort(([a], [b]) => a - b)) {
    numbers.push(codePoint - lastCodePoint, weights.length);
    lastCodePoint = codePoint;
    for (const weight of weights) {
      numbers.push(weight - lastWeight);
      lastWeight = weight;
    }
  }
  const packed = deflateRawSync(JSON.stringify(numbers), { level: 9 }).toString('base64');
  return `export const ${name}: string = \`\n${packed.replace(/.{1,120}/g, '$&\n')}\`;\n`;
}

const [allKeysPath] = process.argv.slice(2);
if (!allKeysPath) throw new Error('Name the allkeys.txt of Unicode 13.0, which Perl 5.36 has in Unicode/Collate');
const mariadb = await startMariaDb();
try {
  const { port } = mariadb;
  const header = `/**
 * Written by scripts/generate-weights.ts, and frozen: indexes are stored in this order. weights.ts reads it.
 * The UNICODE tables hold the primary weights of versions 13.0, 5.2 and 4.0 of the Default Unicode Collation Element
 * Table, copyright Unicode, Inc. (https://www.unicode.org/license.txt).
 */\n`;
  const tables = [
    declare('UNICODE_TABLE', readAllKeys(await readFile(allKeysPath, 'utf8'))),
    declare('UNICODE_520_TABLE', await askMariaDb(port, 'utf8mb4_unicode_520_ci', 0xe0fff, implicitWeight)),
    declare('UNICODE_400_TABLE', await askMariaDb(port, 'utf8mb4_unicode_ci', 0xffff, implicitWeight)),
    declare('GENERAL_TABLE', await askMariaDb(port, 'utf8mb4_general_ci', 0xffff, (code) => code)),
    declare('SWEDISH_TABLE', await askMariaDb(port, 'latin1_swedish_ci', 0xff, (code) => code)),
  ];
  await writeFile(OUTPUT, [header, ...tables].join('\n'));
} finally {
  await mariadb.close();
}
