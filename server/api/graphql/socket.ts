/** GraphQL over a WebSocket, by the protocol of graphql-ws. Each operation proves its credentials, and has its own session. */
import type { WebsocketHandler } from '@fastify/websocket';
import { type GraphQLError, validate } from 'graphql';
import type { Context as Connection } from 'graphql-ws';
import { type Extra, makeHandler } from 'graphql-ws/use/@fastify/websocket';
import type { Audit } from '../audit.js';
import type { Meter } from '../auth/rates.js';
import { type Api, Caller, peerOf, secretOf } from '../caller.js';
import { invalid } from '../errors.js';
import { MAX_ERRORS, parseDocument, prepareVariables, toGraphqlError } from './document.js';
import { type Context, Operation } from './operation.js';
import type { GraphqlRoute } from './routes.js';
import { schemaOf } from './schema.js';

const MAX_OPERATIONS = 100;

type Socket = Connection<Record<string, unknown> | undefined, Extra & { callers?: Map<string, Caller> }>;

/** What every request passes through, and so every operation has to. */
export interface Oversight {
  readonly meter: Meter;
  readonly audit: Audit;
}

export function socketHandler(api: Api, { meter, audit }: Oversight): WebsocketHandler {
  const identify = ({ connectionParams, extra: { request } }: Socket) => {
    const headers = Object.entries(connectionParams ?? {}).filter(([, value]) => typeof value === 'string');
    const given = {
      headers: Object.fromEntries(headers.map(([name, value]) => [name.toLowerCase(), value as string])),
      query: {},
    };
    return Caller.identify(api, secretOf(given) ?? secretOf(request), peerOf(request));
  };
  const end = ({ extra }: Socket, id: string) => {
    extra.callers?.get(id)?.close();
    extra.callers?.delete(id);
  };
  const printed = (errors: readonly GraphQLError[]) => errors.map((error) => toGraphqlError(error, api).toJSON());

  return makeHandler<Socket['connectionParams'], { callers: Map<string, Caller> }>({
    onConnect: (socket) =>
      identify(socket).then(
        (caller) => (caller.close(), true),
        () => false,
      ),
    async onSubscribe(socket, id, { query, operationName, variables }) {
      const { request } = socket.extra;
      let caller: Caller | undefined;
      try {
        const callers = (socket.extra.callers ??= new Map());
        if (Object.keys(socket.subscriptions).length > MAX_OPERATIONS)
          throw invalid(`A socket has at most ${MAX_OPERATIONS} operations at once`);
        caller = await identify(socket);
        end(socket, id);
        callers.set(id, caller);
        if (socket.extra.socket.readyState !== socket.extra.socket.OPEN) end(socket, id);
        await meter(request, caller.credential);
        prepareVariables(variables, true);
        const schema = await schemaOf(caller.runner, (request.params as GraphqlRoute['Params']).database);
        const document = parseDocument(query, api);
        const errors = validate(schema, document);
        audit(request, caller.credential, 'WS', errors.length > 0 ? 400 : 200);
        return errors.length > 0
          ? errors
          : {
              schema,
              document,
              operationName,
              variableValues: variables,
              contextValue: { operation: new Operation(caller) },
            };
      } catch (error) {
        const refusal = toGraphqlError(error, api);
        audit(request, caller?.credential, 'WS', refusal === error ? 400 : api.refusalOf(error).status);
        return [refusal];
      }
    },
    onNext(_socket, _id, _payload, { contextValue }, result) {
      const { excess } = (contextValue as Context).operation;
      if (excess) return { errors: [toGraphqlError(excess, api).toJSON()] };
      return result.errors && { ...result, errors: printed(result.errors.slice(0, MAX_ERRORS)) };
    },
    onError: (socket, id) => end(socket, id),
    onComplete: (socket, id) => end(socket, id),
    onClose: (socket) => socket.extra.callers?.forEach((caller) => caller.close()),
  });
}
