/** The data API: what every request passes through, and the interfaces behind that. */
import type { RequestListener, Server } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import cors from '@fastify/cors';
import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { Application } from '../http/http-port.js';
import type { Instance } from '../session/index.js';
import { auditRequests } from './audit.js';
import { Authenticator } from './auth/authenticator.js';
import { guardRequests } from './auth/guard.js';
import { createMeter } from './auth/rates.js';
import { createStandardRoles } from './auth/roles.js';
import { authRoutes } from './auth/routes.js';
import type { Api } from './caller.js';
import { type ApiError, invalid, refusalOf } from './errors.js';
import { graphqlRoutes } from './graphql/routes.js';
import { parseJson, printJson } from './json.js';
import { LiveChanges } from './live.js';
import { mcpRoute } from './mcp/route.js';
import { openApiRoutes } from './openapi/routes.js';
import { queryRoutes } from './queries/routes.js';
import { bulkRoute } from './rest/bulk.js';
import { liveRoutes } from './rest/live.js';
import { readRoutes } from './rest/reads.js';
import { refuseUnkeptKeys } from './rest/receipts.js';
import { writeRoutes } from './rest/writes.js';
import { acceptWebSockets } from './sockets.js';

const MAX_BODY_BYTES = 16 * 2 ** 20;
/** Node allows no longer a request line. */
const MAX_PARAMETER_LENGTH = 16_384;
/** How long a server that stops waits for its requests' statements to end. */
const GRACE_MS = 5000;

export async function startApi(instance: Instance, server: Server): Promise<Application> {
  const stop = new AbortController();
  const api: Api = {
    instance,
    authenticator: new Authenticator(instance),
    live: new LiveChanges(instance),
    callers: new Set(),
    stopping: stop.signal,
    refusalOf: (error) => refusalOf(error, instance),
  };
  await createStandardRoles(instance);
  if (instance.engine.writable) await api.authenticator.tokens.loadSecret();

  let handle!: RequestListener;
  const app = Fastify({
    serverFactory: (handler) => ((handle = handler), server),
    bodyLimit: MAX_BODY_BYTES,
    routerOptions: { maxParamLength: MAX_PARAMETER_LENGTH },
    frameworkErrors: (error, _request, reply) => void refuse(reply, api.refusalOf(error)),
  });
  speakJson(app);
  app.setErrorHandler((error, _request, reply) => refuse(reply, api.refusalOf(error)));
  await allowOrigins(app, instance.options.api_cors_origins);
  await acceptWebSockets(app, server);
  const meter = await createMeter(app, instance.options.api_rate_limit);
  guardRequests(app, api, meter);
  const audit = auditRequests(app, api);
  refuseUnkeptKeys(app);
  for (const register of [
    authRoutes,
    readRoutes,
    writeRoutes,
    bulkRoute,
    liveRoutes,
    queryRoutes,
    mcpRoute,
    openApiRoutes,
  ]) {
    register(app, api);
  }
  graphqlRoutes(app, api, { meter, audit });
  await app.ready();

  const close = async () => {
    stop.abort();
    const sessions = [...api.callers].flatMap((caller) => caller.close() ?? []);
    for (const socket of app.websocketServer.clients) socket.terminate();
    const endMs = Date.now() + GRACE_MS;
    while (sessions.some(({ activity }) => activity) && Date.now() < endMs) await setTimeout(10);
  };
  return { handle, close };
}

/** A body is JSON whatever its type says, as `curl -d` sends it. No cookie is a credential, so a form from another site gains nothing. */
function speakJson(app: FastifyInstance): void {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body: Buffer, done) => {
    try {
      done(null, body.length === 0 ? undefined : parseJson(decoder.decode(body)));
    } catch (error) {
      done(error instanceof TypeError ? invalid('The body is not UTF-8') : (error as Error));
    }
  });
  app.setReplySerializer(printJson);
}

async function allowOrigins(app: FastifyInstance, origins: string | undefined): Promise<void> {
  if (!origins) return;
  await app.register(cors, {
    origin: origins.split(','),
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: [
      'etag',
      'location',
      'content-disposition',
      'retry-after',
      'x-ratelimit-limit',
      'x-ratelimit-remaining',
      'x-ratelimit-reset',
      'x-ratelimit-reset-after',
    ],
  });
}

function refuse(reply: FastifyReply, error: ApiError): FastifyReply {
  if (error.status === 401) void reply.header('www-authenticate', 'Bearer');
  return reply.code(error.status).type('application/json').send(printJson({ error }));
}
