/** Our JSON parser has to agree with the language's on what is valid, and on what it means. */
import assert from 'node:assert/strict';
import { SqlError } from '../../server/sql/errors/define.js';
import { JsonSyntaxError, parseJson } from '../../server/sql/values/json/parse.js';
import { printJson } from '../../server/sql/values/json/print.js';
import { type Fuzzer, mutatedText } from './mutate.js';

const DOCUMENTS = [
  '{"a": [1, -2.5e-3, true, false, null], "b": {"c": {}, "": []}, "a": "twice"}',
  '["\\u00e9\\n\\"\\\\\\/", "\\ud83d\\ude00", "é😀", 18446744073709551615, -9223372036854775808, 0.0]',
  ' 12.5E+2 ',
];
const WORDS = [
  ...'{}[]",:-+.eE0\\\t\n\0\u00a0',
  '\\u',
  '\\ud800',
  '\\u0000',
  '1e999',
  '00',
  'nul',
  '"__proto__"',
  '9'.repeat(30),
];
/** What MySQL refuses and JavaScript takes. */
const STRICTER = /depth|too big|surrogate/i;

export function fuzzJson(): Fuzzer {
  return {
    attempt(dice) {
      const text = mutatedText(dice, dice.pick(DOCUMENTS), WORDS);
      let printed;
      try {
        printed = printJson(parseJson(text));
      } catch (error) {
        if (!(error instanceof JsonSyntaxError || error instanceof SqlError)) throw error;
        if (!STRICTER.test(error.message)) assert.throws(() => JSON.parse(text), `${error.message}: ${text}`);
        return false;
      }
      assert.deepEqual(meaningOf(printed), meaningOf(text), text);
      assert.equal(printJson(parseJson(printed)), printed, text);
      return true;
    },
  };
}

/** The integer -0 is 0. */
function meaningOf(text: string): unknown {
  return JSON.parse(text, (_name, value) => (value === 0 ? 0 : value));
}
