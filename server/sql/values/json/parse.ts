/** Parses JSON text. `JSON.parse` will not do: it rounds 64-bit integers, and its errors are not MySQL's. */
import { jsonTooLarge } from '../../errors/limits.js';
import { jsonTooDeep } from '../../errors/values.js';
import { reserveHeap } from '../../heap.js';
import { type JsonNode, type JsonObject, MAX_JSON_DEPTH, MAX_JSON_VALUES } from './node.js';

export class JsonSyntaxError extends Error {
  constructor(
    readonly reason: string,
    readonly position: number,
  ) {
    super(`${reason} at position ${position}`);
  }
}

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d*)?([eE][+-]?\d*)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LONE_SURROGATE = /\p{Cs}/u;
const WORDS = [true, false, null];
const MAX_INTEGER_LENGTH = 20;
const VALUE_BYTES = 64;

export function parseJson(text: string): JsonNode {
  return new JsonParser(text).document();
}

class JsonParser {
  private position = 0;
  private values = 0;

  constructor(private readonly text: string) {}

  document(): JsonNode {
    if (this.peek() === undefined) this.fail('The document is empty.');
    const node = this.value(1);
    if (this.peek() !== undefined) this.fail('The document root must not be followed by other values.');
    return node;
  }

  private value(depth: number): JsonNode {
    if (++this.values > MAX_JSON_VALUES) throw jsonTooLarge(MAX_JSON_VALUES);
    reserveHeap(VALUE_BYTES);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first !== '[' && first !== '{') return this.word();
    if (depth > MAX_JSON_DEPTH) throw jsonTooDeep();
    this.position++;
    return first === '[' ? this.array(depth) : this.object(depth);
  }

  private array(depth: number): JsonNode[] {
    const items: JsonNode[] = [];
    if (this.accept(']')) return items;
    do items.push(this.value(depth + 1));
    while (this.accept(','));
    if (!this.accept(']')) this.fail("Missing a comma or ']' after an array element.");
    return items;
  }

  private object(depth: number): JsonObject {
    const members: JsonObject = new Map();
    if (this.accept('}')) return members;
    do {
      if (this.peek() !== '"') this.fail('Missing a name for object member.');
      const key = this.string();
      if (!this.accept(':')) this.fail('Missing a colon after a name of object member.');
      members.set(key, this.value(depth + 1));
    } while (this.accept(','));
    if (!this.accept('}')) this.fail("Missing a comma or '}' after an object member.");
    return members;
  }

  private string(): string {
    const { text } = this;
    const start = this.position++;
    let escaped = false;
    for (let character; (character = text[this.position]) !== '"';) {
      if (character === undefined) this.fail('Missing a closing quotation mark in string.');
      if (character < ' ') this.fail('Invalid encoding in string.');
      if (character !== '\\') this.position++;
      else if (this.match(ESCAPE)) escaped = true;
      else if (text[this.position + 1] === 'u') this.fail('Incorrect hex digit after \\u escape in string.');
      else this.fail('Invalid escape character in string.');
    }
    const end = this.position++;
    const value = escaped ? (JSON.parse(text.slice(start, end + 1)) as string) : text.slice(start + 1, end);
    if (LONE_SURROGATE.test(value)) this.fail('The surrogate pair in string is invalid.', start + 1);
    return value;
  }

  private word(): JsonNode {
    const start = this.position;
    const number = this.match(NUMBER);
    if (number) return this.number(number, start);
    const word = WORDS.find((candidate) => this.text.startsWith(String(candidate), start));
    if (word === undefined) this.fail('Invalid value.');
    this.position += String(word).length;
    return word;
  }

  private number([text, fraction, exponent]: RegExpExecArray, start: number): JsonNode {
    if (fraction === '.') this.fail('Miss fraction part in number.');
    if (exponent !== undefined && !/\d$/.test(exponent)) this.fail('Miss exponent in number.');
    if (fraction === undefined && exponent === undefined && text.length <= MAX_INTEGER_LENGTH) {
      const integer = BigInt(text);
      if (integer >= -(2n ** 63n) && integer < 2n ** 64n) return integer;
    }
    const double = Number(text);
    if (!Number.isFinite(double)) this.fail('Number too big to be stored in double.', start);
    return double;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  /** Skips white space. */
  private peek(): string | undefined {
    for (; ; this.position++) {
      const character = this.text[this.position];
      if (character !== ' ' && character !== '\n' && character !== '\t' && character !== '\r') return character;
    }
  }

  private accept(mark: string): boolean {
    const found = this.peek() === mark;
    if (found) this.position++;
    return found;
  }

  private fail(reason: string, position = this.position): never {
    throw new JsonSyntaxError(reason, Buffer.byteLength(this.text.slice(0, position)));
  }
}
