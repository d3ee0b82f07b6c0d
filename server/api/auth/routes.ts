import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Api, callerOf, peerOf } from '../caller.js';
import { forbidden, invalid } from '../errors.js';
import { isObject } from '../json.js';
import { ownerOf } from './credential.js';
import { type KeySettings, SCOPES } from './keys.js';

const WEEK_SECONDS = 7 * 86_400;
/** Anyone may send it. */
const MAX_OPEN_BODY_BYTES = 16_384;

export const LOGIN = z.object({ user: z.string().max(256), password: z.string().max(1024).default('') });
export const REFRESH = z.object({ refresh_token: z.string() });
export const ROTATION = z.strictObject({
  grace_period_seconds: z
    .number()
    .min(0)
    .max(52 * WEEK_SECONDS)
    .default(WEEK_SECONDS),
});
export const NEW_KEY = z.strictObject({
  name: z.string().min(1).max(256),
  description: z.string().max(1024).optional(),
  permissions: z
    .array(z.enum(Object.keys(SCOPES) as KeySettings['permissions'][number][]))
    .min(1)
    .max(8)
    .default(['datasets:read']),
  datasets: z.array(z.string().max(200)).min(1).max(100).optional(),
  allowed_ips: z.array(z.string()).min(1).max(100).optional(),
  expires_at: z.iso.datetime({ offset: true }).optional(),
  rate_limit: z.int().min(1).optional(),
});

export function authRoutes(app: FastifyInstance, { authenticator }: Api): void {
  const { tokens, keys } = authenticator;
  const isOpen = { config: { credentials: 'ignored' }, bodyLimit: MAX_OPEN_BODY_BYTES } as const;

  app.post('/api/v1/auth/login', isOpen, async (request) => {
    const given = isObject(request.body) ? request.body : {};
    // `email` is another name for `user`.
    const { user, password } = LOGIN.parse({ user: given.email, ...given });
    request.auditedUser = user;
    const account = await authenticator.logIn(user, password, peerOf(request));
    return {
      ...(await tokens.issue(account)),
      user: { id: account.user, roles: account.roles.map((role) => role.user) },
    };
  });

  app.post('/api/v1/auth/refresh', isOpen, async (request) => {
    const login = authenticator.admit(
      await tokens.check(REFRESH.parse(request.body).refresh_token, 'refresh'),
      peerOf(request),
    );
    request.auditedUser = login.account.user;
    return tokens.rotate(login);
  });

  app.post('/api/v1/auth/logout', async (request, reply) => {
    const { loginId } = callerOf(request).credential;
    if (!loginId) throw invalid('Only a token of /api/v1/auth/login can log out');
    await tokens.revoke(loginId);
    return reply.code(204).send();
  });

  app.get('/api/v1/auth/me', (request) => {
    const { account, key } = callerOf(request).credential;
    return { user: account.user, host: account.host, roles: account.roles.map((role) => role.user), key_id: key?.id };
  });

  app.post('/api/v1/api-keys', async (request, reply) =>
    reply.code(201).send(await keys.create(managerOf(request), NEW_KEY.parse(request.body))),
  );
  app.get('/api/v1/api-keys', async (request) => ({ data: await keys.list(unlessAdministrator(request)) }));

  app.post<{ Params: { id: string } }>('/api/v1/api-keys/:id/rotate', (request) =>
    keys.rotate(managerOf(request), request.params.id, 1000 * ROTATION.parse(request.body ?? {}).grace_period_seconds),
  );

  app.delete<{ Params: { id: string } }>('/api/v1/api-keys/:id', async (request, reply) => {
    await keys.revoke(unlessAdministrator(request), request.params.id);
    return reply.code(204).send();
  });
}

function managerOf(request: FastifyRequest) {
  const { account, key } = callerOf(request).credential;
  if (key) throw forbidden('An API key cannot manage keys. Log in');
  return ownerOf(account);
}

/** Whoever may drop accounts may also see and revoke their keys. */
function unlessAdministrator(request: FastifyRequest) {
  const owner = managerOf(request);
  return callerOf(request).runner.session.privileges.has('CREATE USER') ? undefined : owner;
}
