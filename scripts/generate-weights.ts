/**
 * Writes server/sql/values/text/weight-tables.ts from Unicode's allkeys.txt, and from the weights that a MariaDB gives
 * for the two old collations that follow no published table. Stored indexes depend on the result: a newer allkeys.txt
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

/** The characters up to `last` that do not weigh their own code. `character` makes one from the number `seq`. */
async function askMariaDb(port: number, character: string, last: number): Promise<Table> {
  const query = `SELECT seq, HEX(WEIGHT_STRING(${character})) FROM mysql.seq_0_to_${last} WHERE seq >> 11 <> 27`;
  const { stdout } = await mariadbClient(port, query);
  const rows = [...stdout.matchAll(/^(\d+)\t(\w+)$/gm)].map(([, code, weight]) => [Number(code), hex(weight)]);
  return new Map(rows.filter(([code, weight]) => code !== weight).map(([code, weight]) => [code, [weight]]));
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
  const general = 'CONVERT(CHAR(seq USING utf32) USING utf8mb4) COLLATE utf8mb4_general_ci';
  const swedish = 'CHAR(seq USING latin1) COLLATE latin1_swedish_ci';
  const header = `/**
 * Written by scripts/generate-weights.ts, and frozen: indexes are stored in this order. weights.ts reads it.
 * UNICODE_TABLE derives from allkeys-13.0.0.txt, copyright 2020 Unicode, Inc. (https://www.unicode.org/license.txt).
 */\n`;
  const tables = [
    declare('UNICODE_TABLE', readAllKeys(await readFile(allKeysPath, 'utf8'))),
    declare('GENERAL_TABLE', await askMariaDb(mariadb.port, general, 0xffff)),
    declare('SWEDISH_TABLE', await askMariaDb(mariadb.port, swedish, 0xff)),
  ];
  await writeFile(OUTPUT, [header, ...tables].join('\n'));
} finally {
  await mariadb.close();
}
