import type { FastifyRequest } from 'fastify';
import { type Caller, callerOf } from '../caller.js';
import { forbidden } from '../errors.js';

export const PROJECT = '/api/v1/projects/:database';

export type ProjectRoute = { Params: { database: string; id: string } };

/** A project's members are those who may use its database. */
export async function memberOf(request: FastifyRequest<ProjectRoute>): Promise<Caller> {
  const caller = callerOf(request);
  caller.checkMayQuery();
  await caller.runner.use(request.params.database);
  return caller;
}

/** A key is narrower than its account, so it may not leave anything behind that the account would trust. */
export async function editorOf(request: FastifyRequest<ProjectRoute>): Promise<Caller> {
  if (callerOf(request).credential.key) throw forbidden('An API key cannot change saved queries or webhooks. Log in');
  return memberOf(request);
}
