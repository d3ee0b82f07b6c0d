/** Who asked for what. An entry goes to the server's log, and the latest are kept for a route. None holds a body or a query string. */
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type Api, callerOf, peerOf } from './caller.js';
import { forbidden } from './errors.js';
import { COUNT } from './rest/request.js';

const MAX_KEPT_ENTRIES = 10_000;
const MAX_TEXT_LENGTH = 256;

export const AUDIT_QUERY = { limit: COUNT.min(1).max(MAX_KEPT_ENTRIES).default(100), user: z.string().optional() };

export function auditRequests(app: FastifyInstance, { instance }: Api): void {
  const { api_audit: level } = instance.options;
  const kept: { readonly user: string | undefined }[] = [];

  // It is written as the answer begins, so that a stream which never ends, or is cut, is there too.
  app.addHook('onSend', (request, reply, _payload, done) => {
    const isPlainRead = request.method === 'GET' && reply.statusCode < 400;
    if (level === 'none' || (level === 'changes' && isPlainRead)) return done();
    const credential = request.caller?.credential;
    const entry = {
      timestamp: new Date().toISOString(),
      user: credential?.account.user ?? request.auditedUser,
      api_key_id: credential?.key?.id,
      method: request.method,
      path: request.url.split('?', 1)[0].slice(0, MAX_TEXT_LENGTH),
      ip_address: peerOf(request).address,
      user_agent: request.headers['user-agent']?.slice(0, MAX_TEXT_LENGTH),
      response_code: reply.statusCode,
    };
    if (kept.push(entry) > 2 * MAX_KEPT_ENTRIES) kept.splice(0, MAX_KEPT_ENTRIES);
    instance.logger.info({ audit: entry }, 'API request');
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
}
