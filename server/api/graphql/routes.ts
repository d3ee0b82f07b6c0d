/** GraphQL over HTTP, by Yoga, and the explorer. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { type ExecutionResult, type GraphQLError, type GraphQLSchema, Kind, type Source } from 'graphql';
import { createYoga, isAsyncIterable, type Plugin } from 'graphql-yoga';
import { type Api, callerOf } from '../caller.js';
import { datasetOf } from '../sql/datasets.js';
import { MAX_ERRORS, parseDocument, prepareVariables, toGraphqlError } from './document.js';
import { type Context, Operation } from './operation.js';
import { schemaOf } from './schema.js';
import { type Oversight, socketHandler } from './socket.js';

const PATH = '/graphql/:database';

export type GraphqlRoute = { Params: { database: string } };

interface ServerContext extends Context {
  readonly database: string;
  readonly current: GraphQLSchema;
}

export function graphqlRoutes(app: FastifyInstance, api: Api, oversight: Oversight): void {
  const yoga = createYoga<ServerContext>({
    schema: ({ current }) => current,
    graphqlEndpoint: PATH,
    plugins: [refusals(api)],
    maskedErrors: { maskError: (error) => toGraphqlError(error, api) },
    parserAndValidationCache: false,
    logging: false,
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
  });
  let explorer: Promise<string> | undefined;

  const answer = async (request: FastifyRequest<GraphqlRoute>, reply: FastifyReply) => {
    if (request.method === 'GET' && request.headers.accept?.includes('text/html'))
      return reply.type('text/html').send(await (explorer ??= explorerPage()));
    const [caller, { database }] = [callerOf(request), request.params];
    const context = { database, operation: new Operation(caller), current: await schemaOf(caller.runner, database) };
    const response = await yoga.handleNodeRequestAndResponse(request, reply, context);
    return reply.code(response.status).headers(Object.fromEntries(response.headers)).send(response.body);
  };
  app.post<GraphqlRoute>(PATH, answer);
  app.route<GraphqlRoute>({
    method: 'GET',
    url: PATH,
    config: { credentials: 'optional' },
    handler: answer,
    wsHandler: socketHandler(api, oversight),
  });
}

function refusals(api: Api): Plugin<ServerContext, ServerContext> {
  return {
    onParams: ({ params }) => prepareVariables(params.variables, false),
    onParse: ({ setParseFn }) => setParseFn((source: string | Source) => parseDocument(source, api)),
    onExecute: () => ({
      onExecuteDone(event) {
        const { excess } = event.args.contextValue.operation;
        if (excess) event.setResult({ errors: [toGraphqlError(excess, api)] });
      },
    }),
    onSubscribe: () => ({
      onSubscribeResult: () => ({
        onNext(event) {
          const { excess } = event.args.contextValue.operation;
          if (excess) event.setResult({ errors: [toGraphqlError(excess, api)] });
        },
      }),
    }),
    async onExecutionResult(event) {
      const { result, context } = event;
      if (!result || isAsyncIterable(result) || !result.errors) return;
      const errors = [];
      for (const error of result.errors.slice(0, MAX_ERRORS)) errors.push(await explained(error, context));
      event.setResult({ ...result, errors } satisfies ExecutionResult);
    },
  };
}

/** A table that the account may not see is not in its schema. SQL says why, as it does in the other interfaces. */
async function explained(
  error: GraphQLError,
  { operation: { caller }, database }: ServerContext,
): Promise<GraphQLError> {
  const [node] = error.nodes ?? [];
  if (node?.kind !== Kind.FIELD || !error.message.startsWith(`Cannot query field "${node.name.value}" on type "Query"`))
    return error;
  await datasetOf(caller.runner, database, node.name.value).catch((cause: unknown) => {
    const { code, message, details } = caller.api.refusalOf(cause);
    Object.assign(error, { message: `${error.message} ${message}` });
    Object.assign(error.extensions, { code, ...details });
  });
  return error;
}

/** It is the same for everyone, and loads nothing from elsewhere. */
async function explorerPage(): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const defaultQuery =
    '# Put {"Authorization": "Bearer <token>"} under Headers, or ?access_token=<token> in the URL.\n{\n  __typename\n}\n';
  const marker = 'endpoint of the page';
  const page = renderGraphiQL({
    title: 'neapdb',
    endpoint: marker,
    defaultQuery,
    subscriptionsProtocol: 'SSE',
    shouldPersistHeaders: false,
  });
  // The browser works it out, so that nothing of a request is written into the page.
  const carried = `[...new URLSearchParams(location.search)].filter(([name]) => name === 'access_token' || name === 'api_key')`;
  return page.replace(JSON.stringify(marker), `location.pathname + '?' + new URLSearchParams(${carried})`);
}
