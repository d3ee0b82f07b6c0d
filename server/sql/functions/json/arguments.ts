/**
 * How JSON functions read their arguments. A string is parsed where a document is wanted, and stays a string where a
 * value is.
 */
import type { Frame } from '../../context.js';
import { notJsonArgument } from '../../errors/functions.js';
import { asJson, isText, Json, type JsonNode, jsonScalar, mapOperand } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { JSON_TYPE } from '../../values/type.js';
import type { Row, Value } from '../../values/value.js';
import type { Parameter, Typed } from '../define.js';
import { rememberLast } from '../memo.js';
import { word } from '../parameters.js';

export const document: Parameter<Json> = {
  read: (argument, { args, name }) => asDocument(argument, args.indexOf(argument) + 1, name),
};

/** `position` counts from 1, and with `name` serves for messages. */
export function asDocument(argument: Operand, position: number, name: string): Typed<Json> {
  const { type } = argument;
  if (type.kind === 'json' || type.kind === 'null') return argument;
  if (!isText(type)) throw notJsonArgument(position, name);
  return asJson(argument, name, position);
}

export function asJsonValue(argument: Operand): Typed<Json> {
  if (argument.type.kind === 'json' || argument.type.kind === 'null') return argument;
  const toNode = jsonScalar(argument.type);
  return mapOperand(argument, JSON_TYPE, (value) => new Json(toNode(value)));
}

/** Inside a document, SQL's NULL is JSON's. */
export function nodeOf(value: Value): JsonNode {
  return value === null ? null : (value as Json).node;
}

/** Evaluates to a parsed path, which is not a `Value`. */
export function pathReader<T>(argument: Operand, parse: (text: string) => T): (row: Row, frame: Frame) => T | null {
  const { evaluate } = word.read(argument);
  const parsed = rememberLast(parse);
  return (row, frame) => {
    const text = evaluate(row, frame) as string | null;
    return text === null ? null : parsed(text);
  };
}
