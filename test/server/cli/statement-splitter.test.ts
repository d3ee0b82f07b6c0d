import { expect, test } from 'vitest';
import { StatementSplitter } from '../../../server/cli/statement-splitter.js';

function split(script: string) {
  const splitter = new StatementSplitter();
  const statements = script.split(/(?<=\n)/).flatMap((line) => [...splitter.addLine(line)]);
  return [...statements, ...splitter.finish()].map(({ line, sql }) => `${line}: ${sql.trim()}`);
}

test.each([
  ['a; b;\nc', ['1: a', '1: b', '2: c']],
  ["a ';' \";\" `;` '\\';' 'it''s;';", ["1: a ';' \";\" `;` '\\';' 'it''s;'"]],
  ["a 'x;\n;y';", ["1: a 'x;\n;y'"]],
  ["-- it's;\n# so;\n\na--1;", ['4: a--1']],
  ["a /* ;'\n */ b; /* alone */;", ["1: a /* ;'\n */ b"]],
  ['/*!40101 SET a=1 */;', ['1: /*!40101 SET a=1 */']],
  ['DELIMITER $$\r\na; b$$\ndelimiter ;\nc;', ['2: a; b', '4: c']],
  ['/* note */\nDELIMITER ;;\na;;', ['3: a']],
  ['a,\ndelimiter INT;', ['1: a,\ndelimiter INT']],
  ['a\\G b', ['1: a', '1: b']],
])('%j', (script, statements) => {
  expect(split(script)).toEqual(statements);
});
