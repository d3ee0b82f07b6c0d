/** Tells an account's own addresses of its own queries. The server calls only origins that the operator has listed. */
import { createHmac, randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { messageOf } from '../../../engine/index.js';
import { newId, ownerText } from '../auth/credential.js';
import type { Api, Caller } from '../caller.js';
import { forbidden, invalid, notFound } from '../errors.js';
import { printJson } from '../json.js';
import { Records, type Stored } from '../store.js';
import { editorOf, PROJECT, type ProjectRoute } from './project.js';

const EVENTS = ['query.started', 'query.completed', 'query.failed', 'query.saved'] as const;
const MAX_WEBHOOKS = 10;
const MAX_DELIVERIES_AT_ONCE = 256;
const TIMEOUT_MS = 5000;
/** Before each attempt. */
const DELAYS_MS = [0, 1000, 10_000];

export const NEW_WEBHOOK = z.strictObject({
  url: z.url().max(2048),
  events: z
    .array(z.enum(EVENTS))
    .min(1)
    .max(EVENTS.length)
    .default([...EVENTS]),
});

interface Webhook extends Stored, z.infer<typeof NEW_WEBHOOK> {
  readonly id: string;
  readonly secret: string;
}

export class Webhooks {
  readonly records: Records<Webhook>;
  private readonly origins: readonly string[];
  private deliveries = 0;

  constructor(private readonly api: Api) {
    this.records = new Records(api.instance, 'webhook');
    this.origins = api.instance.options.api_webhook_origins?.split(',') ?? [];
  }

  isAllowed(url: string): boolean {
    const { origin, username, password } = new URL(url);
    return this.origins.includes(origin) && username === '' && password === '';
  }

  /** It never holds up the query. */
  announce(caller: Caller, database: string, event: (typeof EVENTS)[number], data: object): void {
    if (this.origins.length === 0) return;
    const body = printJson({ id: newId('evt'), event, project: database, created_at: new Date().toISOString(), data });
    const deliverAll = async () => {
      const wanted = (await this.records.list(prefixOf(caller, database))).filter(
        ({ events, url }) => events.includes(event) && this.isAllowed(url),
      );
      await Promise.all(wanted.map((webhook) => this.deliver(webhook, body)));
    };
    deliverAll().catch((error: unknown) =>
      this.api.instance.logger.warn({ event }, `A webhook was not delivered: ${messageOf(error)}`),
    );
  }

  private async deliver({ url, secret }: Webhook, body: string): Promise<void> {
    if (this.deliveries >= MAX_DELIVERIES_AT_ONCE) throw new Error('too many are waiting');
    this.deliveries++;
    try {
      for (const delayMs of DELAYS_MS) {
        await setTimeout(delayMs, undefined, { signal: this.api.stopping });
        if (await post(url, secret, body)) return;
      }
      throw new Error(`${new URL(url).origin} has not taken it`);
    } finally {
      this.deliveries--;
    }
  }
}

async function post(url: string, secret: string, body: string): Promise<boolean> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');
  const headers = {
    'content-type': 'application/json',
    'x-neapdb-timestamp': timestamp,
    'x-neapdb-signature': `sha256=${signature}`,
  };
  try {
    // A redirect could lead anywhere.
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    return response.ok;
  } catch {
    return false;
  }
}

function prefixOf({ credential }: Caller, database: string): string {
  return `${database}\0${ownerText(credential.account)}`;
}

export function webhookRoutes(app: FastifyInstance, webhooks: Webhooks): void {
  const { records } = webhooks;

  app.post<ProjectRoute>(`${PROJECT}/webhooks`, async (request, reply) => {
    const prefix = prefixOf(await editorOf(request), request.params.database);
    const given = NEW_WEBHOOK.parse(request.body);
    if (!webhooks.isAllowed(given.url))
      throw forbidden(`${new URL(given.url).origin} is not among the server's api_webhook_origins`);
    if ((await records.list(prefix)).length >= MAX_WEBHOOKS)
      throw invalid(`An account has at most ${MAX_WEBHOOKS} webhooks in a project`);
    const webhook = { ...given, id: newId('wh'), secret: randomBytes(32).toString('base64url') };
    return reply.code(201).send(await records.update(prefix + webhook.id, () => webhook));
  });

  app.get<ProjectRoute>(`${PROJECT}/webhooks`, async (request) => {
    const own = await records.list(prefixOf(await editorOf(request), request.params.database));
    return { data: own.map(({ id, url, events }) => ({ id, url, events })) };
  });

  app.delete<ProjectRoute>(`${PROJECT}/webhooks/:id`, async (request, reply) => {
    await records.update(prefixOf(await editorOf(request), request.params.database) + request.params.id, (old) => {
      if (!old) throw notFound('There is no such webhook');
      return undefined;
    });
    return reply.code(204).send();
  });
}
