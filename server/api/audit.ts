/** Who asked for what. An entry goes to the server's log, and the latest are kept for a route. None holds a body or a query string. */
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Credential } from './auth/credential.js';
import { type Api, callerOf, peerOf } from './caller.js';
import { forbidden } from './errors.js';
import { clipped } from './json.js';
import { COUNT } from './rest/request.js';

const MAX_KEPT_ENTRIES = 10_000;
const MAX_TEXT_LENGTH = 256;

export const AUDIT_QUERY = { limit: COUNT.min(1).max(MAX_KEPT_ENTRIES).default(100), user: z.string().optional() };

/** `method` is the request's own, or names an operation on its WebSocket. */
export type Audit = (
  request: FastifyRequest,
  credential: Credential | undefined,
  method: string,
  status: number,
) => void;

export function auditRequests(app: FastifyInstance, { instance }: Api): Audit {
  const { api_audit: level } = instance.options;
  const kept: { readonly user: string | undefined }[] = [];

  const audit: Audit = (request, credential, method, status) => {
    if (level === 'none' || (level === 'changes' && method === 'GET' && status < 400)) return;
    const entry = {
      timestamp: new Date().toISOString(),
      user: credential?.account.user ?? request.auditedUser,
      api_key_id: credential?.key?.id,
      method,
      path: clipped(request.url.split('?', 1)[0], MAX_TEXT_LENGTH),
      ip_address: peerOf(request).address,
      user_agent: request.headers['user-agent'] && clipped(request.headers['user-agent'], MAX_TEXT_LENGTH),
      response_code: status,
    };
    if (kept.push(entry) > 2 * MAX_KEPT_ENTRIES) kept.splice(0, MAX_KEPT_ENTRIES);
    instance.logger.info({ audit: entry }, 'API request');
  };

  // It is written as the answer begins, so that a stream which never ends, or is cut, is there too.
  app.addHook('onSend', (request, reply, _payload, done) => {
    audit(request, request.caller?.credential, request.method, reply.statusCode);
    done();
  });

  app.get('/api/v1/audit-log', (request) => {
    const { runner, credential } = callerOf(request);
    if (credential.key) throw forbidden('An API key cannot read the audit log. Log in');
    runner.session.privileges.require('PROCESS');
    const { limit, user } = z.object(AUDIT_QUERY).parse(request.query);
    return {
      data: kept
        .filter((entry) => (user ?? entry.user) === entry.user)
        .slice(-limit)
        .reverse(),
    };
  });
  return audit;
}
