/**
 * How JSON functions read their arguments. A string is parsed where a document is wanted, and stays a string where a
 * value is.
 */
import { notJsonArgument } from '../../errors/functions.js';
import { binaryJson, invalidJsonArgument } from '../../errors/values.js';
import { isBinary, isText, Json, type JsonNode, jsonScalar, JsonSyntaxError, mapOperand } from '../../values/index.js';
import type { Operand } from '../../values/operand.js';
import { JSON_TYPE } from '../../values/type.js';
import type { Value } from '../../values/value.js';
import { apply, type Parameter, type Typed } from '../define.js';
import { rememberLast } from '../memo.js';

export const document: Parameter<Json> = {
  read: (argument, { args, name }) => asDocument(argument, args.indexOf(argument) + 1, name),
};

/** `position` counts from 1, and with `name` serves for messages. */
export function asDocument(argument: Operand, position: number, name: string): Typed<Json> {
  const { type } = argument;
  if (type.kind === 'json' || type.kind === 'null') return argument;
  if (!isText(type)) throw notJsonArgument(position, name);
  if (isBinary(type)) throw binaryJson();
  return apply([argument as Typed<string>], JSON_TYPE, parser(position, name));
}

export function parser(position: number, name: string): (text: string) => Json {
  const parse = rememberLast((text) => Json.parse(text));
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof JsonSyntaxError
        ? invalidJsonArgument(position, name, error.reason, error.position)
        : error;
    }
  };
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
