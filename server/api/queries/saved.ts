/** Queries that are kept with the database. Whoever runs one does so with their own privileges. */
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { newId, ownerText } from '../auth/credential.js';
import type { Api, Caller } from '../caller.js';
import { forbidden, invalid, notFound } from '../errors.js';
import { isObject, type Json, parseJson, printJson } from '../json.js';
import { Records, type Stored } from '../store.js';
import { OPTIONS, type QueryHistory, type QueryRequest } from './execution.js';
import { editorOf, memberOf, PROJECT, type ProjectRoute } from './project.js';
import type { Webhooks } from './webhooks.js';

const SAVED = `${PROJECT}/saved-queries`;
const MAX_SAVED_QUERIES = 1000;
const MAX_SAVED_LENGTH = 65_536;

export const DESCRIPTION = z.strictObject({
  name: z.string().min(1),
  description: z.string().optional(),
  tags: z.array(z.string()).default([]),
  visibility: z.enum(['private', 'project']).default('private'),
  parameters: z
    .array(
      z.strictObject({
        name: z.string(),
        type: z.string().optional(),
        default: z.unknown().optional(),
        description: z.string().optional(),
      }),
    )
    .default([]),
});
export const SAVED_QUERY = DESCRIPTION.extend({ query: z.string() });
export const SAVED_RUN = z.strictObject({ parameters: z.unknown().optional(), options: OPTIONS });

type SavedQuery = z.infer<typeof SAVED_QUERY> & { readonly id: string };

interface StoredQuery extends Stored {
  readonly owner: string;
  /** As JSON, in which a default keeps its digits. */
  readonly text: string;
}

interface Parts {
  readonly history: QueryHistory;
  readonly webhooks: Webhooks;
  execute(caller: Caller, database: string, asked: QueryRequest): Promise<object>;
}

export function savedQueryRoutes(app: FastifyInstance, { instance }: Api, parts: Parts): void {
  const records = new Records<StoredQuery>(instance, 'saved-query');
  const idOf = ({ params }: FastifyRequest<ProjectRoute>, id = params.id) => `${params.database}\0${id}`;

  const save = async (
    request: FastifyRequest<ProjectRoute>,
    caller: Caller,
    given: z.infer<typeof SAVED_QUERY>,
    replaced?: string,
  ) => {
    const { account } = caller.credential;
    const saved = {
      ...given,
      id: replaced ?? newId('sq'),
      type: 'sql',
      created_at: new Date().toISOString(),
      created_by: { id: account.user },
    };
    const text = printJson(saved);
    if (text.length > MAX_SAVED_LENGTH) throw invalid(`A saved query has at most ${MAX_SAVED_LENGTH} characters`);
    if (!replaced && (await records.list(idOf(request, ''))).length >= MAX_SAVED_QUERIES)
      throw invalid(`A project has at most ${MAX_SAVED_QUERIES} saved queries`);
    await records.update(idOf(request, saved.id), (old) => {
      if (replaced) checkOwn(old, caller);
      return { owner: ownerText(account), text };
    });
    parts.webhooks.announce(caller, request.params.database, 'query.saved', saved);
    return saved;
  };

  const find = async (request: FastifyRequest<ProjectRoute>, caller: Caller) => {
    const saved = visible(await records.get(idOf(request)), caller);
    if (!saved) throw notFound('There is no such saved query');
    return saved;
  };

  app.post<ProjectRoute>(SAVED, async (request, reply) =>
    reply.code(201).send(await save(request, await editorOf(request), SAVED_QUERY.parse(request.body))),
  );
  app.put<ProjectRoute>(`${SAVED}/:id`, async (request) =>
    save(request, await editorOf(request), SAVED_QUERY.parse(request.body), request.params.id),
  );
  app.get<ProjectRoute>(`${SAVED}/:id`, async (request) => find(request, await memberOf(request)));

  app.post<ProjectRoute>(`${PROJECT}/queries/:id/save`, async (request, reply) => {
    const caller = await editorOf(request);
    const { query } = parts.history.requestOf(caller, request.params.database, request.params.id);
    return reply.code(201).send(await save(request, caller, { ...DESCRIPTION.parse(request.body), query }));
  });

  app.get<ProjectRoute>(SAVED, async (request) => {
    const caller = await memberOf(request);
    return {
      saved_queries: (await records.list(idOf(request, ''))).flatMap((stored) => visible(stored, caller) ?? []),
    };
  });

  app.delete<ProjectRoute>(`${SAVED}/:id`, async (request, reply) => {
    const caller = await editorOf(request);
    await records.update(idOf(request), (old) => void checkOwn(old, caller));
    return reply.code(204).send();
  });

  app.post<ProjectRoute>(`${SAVED}/:id/execute`, async (request) => {
    const caller = await memberOf(request);
    const saved = await find(request, caller);
    const { parameters = {}, options } = SAVED_RUN.parse(request.body ?? {});
    const defaults = Object.fromEntries(
      saved.parameters.flatMap((each) => (each.default === undefined ? [] : [[each.name, each.default as Json]])),
    );
    const given = isObject(parameters) ? { ...defaults, ...parameters } : parameters;
    return parts.execute(caller, request.params.database, {
      query: saved.query,
      type: 'sql',
      parameters: given,
      options,
    });
  });
}

function visible(stored: StoredQuery | undefined, { credential }: Caller): SavedQuery | undefined {
  const saved = stored && (parseJson(stored.text) as unknown as SavedQuery);
  return saved?.visibility === 'project' || stored?.owner === ownerText(credential.account) ? saved : undefined;
}

function checkOwn(stored: StoredQuery | undefined, caller: Caller): void {
  if (!visible(stored, caller)) throw notFound('There is no such saved query');
  if (stored?.owner !== ownerText(caller.credential.account))
    throw forbidden('Only the account that saved a query can change it');
}
