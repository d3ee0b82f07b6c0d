/** Between JSON and text, and what can be said of a document as a whole. */
import type { Frame } from '../../context.js';
import { wrongArgumentType } from '../../errors/functions.js';
import { TextBuilder } from '../../text-builder.js';
import {
  asJson,
  COERCIBILITY,
  constantOperand,
  isBinary,
  isText,
  Json,
  type JsonNode,
  JsonOpaque,
  JsonSyntaxError,
  jsonTypeName,
  printJson,
  quoteJson,
  sortedEntries,
  stringType,
} from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { BIGINT, BOOLEAN } from '../../values/type.js';
import { apply, type Chapter, define, scalar, scalarOrNull, type Typed } from '../define.js';
import { word } from '../parameters.js';
import { fitsPacket, packetLimitBytes } from '../results.js';
import type { Call } from '../types.js';
import { document } from './arguments.js';
import { isContainer, JSON_TEXT } from './result.js';

export const JSON_TEXTS: Chapter = {
  json_quote: define(1, 1, (call) => apply([textArgument(call)], JSON_TEXT, (text) => quoteJson(text))),
  json_unquote: define(1, 1, unquote),
  json_pretty: scalarOrNull([document], JSON_TEXT, ({ node }, frame) => pretty(node, frame)),
  json_type: scalar([document], stringType(17, 'utf8mb4_bin', COERCIBILITY.coercible), ({ node }) =>
    jsonTypeName(node),
  ),
  json_depth: scalar([document], BIGINT, ({ node }) => depthOf(node)),
  json_valid: define(1, 1, ({ args: [given] }) => {
    const parses = isText(given.type) && !isBinary(given.type);
    return apply([given], BOOLEAN, (value) => Number(parses ? isValid(value as string) : given.type.kind === 'json'));
  }),
};

export function unquoted(node: JsonNode): string {
  if (typeof node === 'string') return node;
  return node instanceof JsonOpaque ? printJson(node).slice(1, -1) : printJson(node);
}

/** Text that is not in double quotes stays as it is. */
function unquote(call: Call): Operand {
  const [given] = call.args;
  if (given.type.kind === 'json') return apply([given as Typed<Json>], JSON_TEXT, ({ node }) => unquoted(node));
  return apply([textArgument(call)], JSON_TEXT, (text, frame) => {
    if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return text;
    return unquoted((asJson(constantOperand(JSON_TEXT, text), call.name, 1).evaluate([], frame) as Json).node);
  });
}

function textArgument({ args: [given], name }: Call): Typed<string> {
  if (!isText(given.type) && given.type.kind !== 'null') throw wrongArgumentType(1, name);
  return word.read(given);
}

function isValid(text: string): boolean {
  try {
    Json.parse(text);
    return true;
  } catch (error) {
    if (error instanceof JsonSyntaxError) return false;
    throw error;
  }
}

function depthOf(node: JsonNode): number {
  return isContainer(node)
    ? 1 + [...node.values()].reduce<number>((deepest, child) => Math.max(deepest, depthOf(child)), 0)
    : 1;
}

/** Indentation can make a document many times longer, so the text is given up as soon as it is too long. */
function pretty(root: JsonNode, frame: Frame): string | null {
  const limitBytes = packetLimitBytes(frame);
  const text = new TextBuilder();
  let length = 0;
  const add = (part: string) => {
    length += part.length;
    text.add(part);
  };
  /** `newline` includes the indentation of the line that the node starts on. */
  const print = (node: JsonNode, newline: string) => {
    if (!isContainer(node)) return add(printJson(node));
    const inner = `${newline}  `;
    const [open, close] = Array.isArray(node) ? '[]' : '{}';
    let before = open;
    for (const [key, child] of Array.isArray(node) ? node.entries() : sortedEntries(node)) {
      if (length > limitBytes) return;
      add(before + inner + (typeof key === 'string' ? `${quoteJson(key)}: ` : ''));
      print(child, inner);
      before = ',';
    }
    add((before === open ? open : newline) + close);
  };
  print(root, '\n');
  return fitsPacket(length, frame, 'json_pretty') ? text.toString() : null;
}
