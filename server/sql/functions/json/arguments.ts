/**
 * How JSON functions read their arguments. A string is parsed where a document is wanted, and stays a string where a
 * value is.
 */
import { notJsonArgument } from '../../errors/functions.js';
import { asJson, isText, Json, type JsonNode, jsonScalar, mapOperand } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { JSON_TYPE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import type { Parameter, Typed } from '../define.js';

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
