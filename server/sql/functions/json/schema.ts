/** Validation against a JSON Schema, draft 4. */
import { createRequire } from 'node:module';
import type * as JsonSchema from '@cfworker/json-schema';
import { notSupported } from '../../errors/define.js';
import { invalidJsonSchema } from '../../errors/functions.js';
import { Json, type JsonNode } from '../../values/index.js';
import { BOOLEAN, JSON_TYPE } from '../../values/type.js';
import { type Chapter, scalar } from '../define.js';
import { withinTimeLimit } from '../time-limit.js';
import { document } from './arguments.js';

/** These only pass on the failure of a schema inside them. */
const ENCLOSING_KEYWORDS = ['properties', 'patternProperties', 'items', '$ref'];

let library: typeof JsonSchema | undefined;

export const JSON_SCHEMA: Chapter = {
  json_schema_valid: scalar([document, document], BOOLEAN, (schema, json, _frame, { name }) =>
    Number(!firstFailure(schema, json, name)),
  ),
  json_schema_validation_report: scalar([document, document], JSON_TYPE, (schema, json, _frame, { name }) => {
    const failure = firstFailure(schema, json, name);
    const report: Record<string, JsonNode> = failure ? describe(failure) : {};
    return new Json(new Map(Object.entries({ valid: !failure, ...report })));
  }),
};

function firstFailure(schema: Json, json: Json, name: string): JsonSchema.OutputUnit | undefined {
  if (!(schema.node instanceof Map)) throw invalidJsonSchema(name);
  const rules = schema.toString();
  if (/"\$ref": "[^#]/.test(rules)) throw notSupported('references in JSON Schema');
  const { Validator } = (library ??= createRequire(import.meta.url)('@cfworker/json-schema') as typeof JsonSchema);
  const { errors } = withinTimeLimit(() => {
    try {
      return new Validator(JSON.parse(rules) as JsonSchema.Schema, '4').validate(JSON.parse(json.toString()));
    } catch {
      throw invalidJsonSchema(name);
    }
  });
  return errors.find(({ keyword }) => !ENCLOSING_KEYWORDS.includes(keyword)) ?? errors.at(0);
}

function describe({ keyword, keywordLocation, instanceLocation }: JsonSchema.OutputUnit): Record<string, string> {
  const schemaLocation = keywordLocation.slice(0, keywordLocation.lastIndexOf('/'));
  return {
    reason: `The JSON document location '${instanceLocation}' failed requirement '${keyword}' at JSON Schema location '${schemaLocation}'`,
    'schema-location': schemaLocation,
    'document-location': instanceLocation,
    'schema-failed-keyword': keyword,
  };
}
