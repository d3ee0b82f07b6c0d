/** A value of the type JSON. The wrapper keeps JSON's `null` and scalars apart from SQL's. */
import { compareJson } from './compare.js';
import type { JsonNode } from './node.js';
import { parseJson } from './parse.js';
import { printJson } from './print.js';

export class Json {
  constructor(readonly node: JsonNode) {}

  /** Throws `JsonSyntaxError`. */
  static parse(text: string): Json {
    return new Json(parseJson(text));
  }

  compare(other: Json): number {
    return compareJson(this.node, other.node);
  }

  toString(): string {
    return printJson(this.node);
  }
}
