/** The OpenAPI 3.1 document: every route, and typed paths for each dataset that the caller may see. */
import { z } from 'zod';
import packageFile from '../../../package.json' with { type: 'json' };
import { pathOf } from '../rest/request.js';
import type { Column, Dataset } from '../sql/datasets.js';
import { OF_A_DATASET, OF_A_PROJECT, OF_ACCESS, OF_THE_CATALOG, type Operation } from './operations.js';

type Schema = Record<string, unknown>;

const OBJECT = { type: 'object' };
const TEXT = { type: 'string' };
const SCHEMAS_OF_KINDS: Record<Column['kind'], Schema> = {
  integer: { type: 'integer' },
  decimal: { type: 'string', format: 'decimal' },
  float: { type: 'number' },
  text: TEXT,
  member: TEXT,
  bytes: { type: 'string', contentEncoding: 'base64' },
  time: TEXT,
  json: {},
  vector: { type: 'array', items: { type: 'number' } },
};
const FILTERS = [
  {
    name: 'filter',
    in: 'query',
    description: 'column:operator:value, or JSON. filter[column][operator]=value is the same.',
    schema: { type: 'array', items: TEXT },
  },
  { name: 'search', in: 'query', description: 'Words, each of which has to be in some text column.', schema: TEXT },
];
const ERROR = {
  type: 'object',
  properties: {
    error: {
      type: 'object',
      required: ['code', 'message'],
      properties: { code: TEXT, message: TEXT, errno: { type: 'integer' }, sql_state: TEXT },
    },
  },
};

export function openApiDocument(datasets: readonly Dataset[]): object {
  const paths: Record<string, Schema> = {};
  const add = (prefix: string, tag: string, operations: [string, Operation][], row: Schema = OBJECT) => {
    for (const [route, operation] of operations) {
      const [method, rest] = route.split(' ');
      (paths[prefix + rest] ??= {})[method] = describe(prefix + rest, operation, tag, row);
    }
  };
  add('/api/v1', 'Access', Object.entries(OF_ACCESS));
  add('/api/v1/datasets', 'Any dataset', Object.entries(OF_THE_CATALOG));
  add('/api/v1/datasets/{dataset}/data', 'Any dataset', Object.entries(OF_A_DATASET));
  add('/api/v1/projects/{database}', 'Queries', Object.entries(OF_A_PROJECT));

  const schemas: Record<string, Schema> = {};
  for (const dataset of datasets) {
    const tag = `${dataset.database}.${dataset.name}`;
    const name = tag.replace(/[^\w.]/g, (character) => `-${character.charCodeAt(0)}-`);
    const isTyped = ([route, { answer, status }]: [string, Operation]) =>
      (answer?.startsWith('row') || status === 204) && (dataset.key.length > 0 || !route.includes('{id}'));
    schemas[name] = {
      type: 'object',
      properties: Object.fromEntries(dataset.columns.map((column) => [column.name, schemaOf(column)])),
    };
    add(pathOf(dataset), tag, Object.entries(OF_A_DATASET).filter(isTyped), { $ref: `#/components/schemas/${name}` });
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'neapdb',
      version: packageFile.version,
      description: 'Log in, then press Authorize to see your own tables here.',
    },
    security: [{ token: [] }, { key: [] }],
    paths,
    components: {
      schemas,
      responses: { Refusal: { description: 'A refusal', content: json(ERROR) } },
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        key: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
    },
  };
}

function describe(path: string, operation: Operation, tag: string, row: Schema): Schema {
  const { summary, query = {}, headers = [], body, status = 200, takesFilters, isOpen } = operation;
  const parameters = [
    ...[...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({ name, in: 'path', required: true, schema: TEXT })),
    ...(takesFilters ? FILTERS : []),
    ...Object.entries(query).map(([name, type]) => ({ name, in: 'query', schema: querySchema(type) })),
    ...headers.map((name) => ({ name, in: 'header', schema: TEXT })),
  ];
  const hasBody = status !== 204 && status !== 101;
  return {
    summary,
    tags: [tag],
    parameters,
    security: isOpen ? [] : undefined,
    requestBody: body && { content: json(typeof body === 'string' ? row : inputSchema(body)) },
    responses: {
      [status]: { description: 'Done', content: hasBody ? answerOf(operation, row) : undefined },
      default: { $ref: '#/components/responses/Refusal' },
    },
  };
}

function answerOf({ answer }: Operation, row: Schema): Schema {
  if (answer === 'file') return { 'application/octet-stream': {} };
  if (answer === 'events') return { 'text/event-stream': {} };
  if (answer === 'rows')
    return json({ type: 'object', properties: { data: { type: 'array', items: row }, pagination: OBJECT } });
  return json(answer === 'row' ? { type: 'object', properties: { data: row } } : OBJECT);
}

function json(schema: Schema): Schema {
  return { 'application/json': { schema } };
}

function inputSchema(type: z.core.$ZodType): Schema {
  return { ...z.toJSONSchema(type, { io: 'input', unrepresentable: 'any' }), $schema: undefined };
}

/** A list is one text, with commas. */
function querySchema(type: z.core.$ZodType): Schema {
  const schema = inputSchema(type);
  return schema.anyOf ? TEXT : schema;
}

function schemaOf({ kind, type, nullable, comment, isGenerated }: Column): Schema {
  const schema = SCHEMAS_OF_KINDS[kind];
  const types = [schema.type, ...(/^(bigint|bit)/.test(type) ? ['string'] : []), ...(nullable ? ['null'] : [])];
  return {
    ...schema,
    type: schema.type && (types.length > 1 ? types : schema.type),
    description: comment ? `${comment} (${type})` : type,
    readOnly: isGenerated || undefined,
  };
}
