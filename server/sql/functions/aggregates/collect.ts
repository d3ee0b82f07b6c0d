/** Aggregates that gather their values into one text or document. */
import type { Frame } from '../../context.js';
import { cutByGroupConcat, nullJsonKey } from '../../errors/functions.js';
import { type Charset, type JsonNode, rowBytes } from '../../values/index.js';
import { JSON_TYPE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { siteOf } from '../define.js';
import { asJsonValue, nodeOf } from '../json/arguments.js';
import { boundedJson } from '../json/result.js';
import { text, word } from '../parameters.js';
import { packetLimitBytes, sameText } from '../results.js';
import type { Accumulator, Aggregate, Call } from '../types.js';

/** Long enough to make the result a TEXT, as in MySQL. */
const CONCATENATED_LENGTH = 16_384;
/** What V8 keeps for each piece of a string that was built by appending. */
const JOINT_BYTES = 32;

class Concatenation implements Accumulator {
  heldBytes = 0;
  private joined = '';
  private rows = 0;
  /** Negative once the text has been cut. */
  private roomBytes = 0;

  constructor(
    private readonly separator: string,
    private readonly charset: Charset,
  ) {}

  add(value: Value, frame: Frame, all: readonly Value[]): void {
    if (value === null || all.includes(null) || this.roomBytes < 0) return;
    if (this.rows === 0)
      this.roomBytes = Math.min(Number(frame.session.variable('group_concat_max_len')), packetLimitBytes(frame));
    const item = all.length > 1 ? (all as string[]).join('') : (value as string);
    const addition = this.rows++ === 0 ? item : this.separator + item;
    const sizeBytes = this.charset.byteLength(addition);
    this.joined += sizeBytes <= this.roomBytes ? addition : this.whatFits(addition);
    this.heldBytes += JOINT_BYTES + Math.min(sizeBytes, this.roomBytes);
    this.roomBytes -= sizeBytes;
    if (this.roomBytes < 0) frame.complain(cutByGroupConcat(this.rows));
  }

  result(): Value {
    return this.rows === 0 ? null : this.joined;
  }

  private whatFits(addition: string): string {
    let room = this.roomBytes;
    let end = 0;
    for (const character of addition) {
      room -= this.charset.byteLength(character);
      if (room < 0) break;
      end += character.length;
    }
    return addition.slice(0, end);
  }
}

export function groupConcat(call: Call & { separator?: string }): Aggregate {
  const site = siteOf(call, call.args);
  const { charset } = site.shared;
  const { separator = ',' } = call;
  const between = charset.name === 'binary' ? Buffer.from(separator).toString('latin1') : charset.restrict(separator);
  return {
    type: sameText(CONCATENATED_LENGTH)(site),
    nullable: true,
    args: call.args.map((argument) => text.read(argument, site)),
    start: () => new Concatenation(between, charset),
  };
}

class ArrayBuilder implements Accumulator {
  heldBytes = 0;
  private readonly items: JsonNode[] = [];

  add(value: Value): void {
    this.items.push(nodeOf(value));
    this.heldBytes += rowBytes([value]);
  }

  result(frame: Frame): Value {
    return this.items.length === 0 ? null : boundedJson(this.items.slice(), frame, 'json_arrayagg');
  }
}

class ObjectBuilder implements Accumulator {
  heldBytes = 0;
  private readonly members = new Map<string, JsonNode>();

  add(name: Value, _frame: Frame, [, value]: readonly Value[]): void {
    if (name === null) throw nullJsonKey();
    const { members } = this;
    if (members.size < members.set(name as string, nodeOf(value)).size) this.heldBytes += rowBytes([name, value]);
  }

  result(frame: Frame): Value {
    return this.members.size === 0 ? null : boundedJson(new Map(this.members), frame, 'json_objectagg');
  }
}

export function jsonArray({ args: [item] }: Call): Aggregate {
  return { type: JSON_TYPE, nullable: true, args: [asJsonValue(item)], start: () => new ArrayBuilder() };
}

export function jsonObject({ args: [key, member] }: Call): Aggregate {
  const args = [word.read(key), asJsonValue(member)];
  return { type: JSON_TYPE, nullable: true, args, start: () => new ObjectBuilder() };
}
