/** A table's changes as they are committed, by server-sent events or on a WebSocket. */
import type { WebSocket } from '@fastify/websocket';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type Api, type Caller, callerOf } from '../caller.js';
import { type Json, parseJson, printJson } from '../json.js';
import type { RowEvent } from '../live.js';
import { columnOf, type Dataset } from '../sql/datasets.js';
import { textOf } from '../export/file-writer.js';
import { eventText, sendEvents } from '../streams.js';
import { COUNT, DATA, type DataRoute, datasetFor, parseQuery } from './request.js';

const HEARTBEAT_MS = 15_000;

const NAMES = {
  insert: 'record.created',
  update: 'record.updated',
  delete: 'record.deleted',
  create: 'table.created',
  alter: 'table.altered',
  drop: 'table.dropped',
};

export const STREAM_QUERY = { after: COUNT.optional() };
const MESSAGE = z.strictObject({
  action: z.enum(['subscribe', 'unsubscribe']),
  filters: z.record(z.string(), z.union([z.string(), z.number(), z.null()])).default({}),
  after: z.int().min(0).optional(),
});

export function liveRoutes(app: FastifyInstance, api: Api): void {
  app.get<DataRoute>(`${DATA}/stream`, async (request, reply) => {
    const { after } = parseQuery(request.query, STREAM_QUERY, false);
    const resumed = COUNT.optional().parse(request.headers['last-event-id']);
    const { sequence, changes } = await api.live.subscribe(
      callerOf(request),
      await datasetFor(request),
      resumed ?? after,
    );
    return sendEvents(reply, async (outlet) => {
      await outlet.write(eventText('ready', { sequence }, sequence));
      let [writtenAtMs, isUnmarked, mark] = [Date.now(), false, sequence];
      for await (const { events, reached } of changes) {
        let text = events.map((event) => eventText(NAMES[event.operation], payloadOf(event))).join('');
        isUnmarked ||= events.length > 0;
        mark = reached ?? mark;
        // An id stands only where a commit ends, so a client that reconnects gets no commit in part.
        if ((isUnmarked && reached !== undefined) || Date.now() - writtenAtMs > HEARTBEAT_MS) {
          text += `id: ${mark}\n\n`;
          isUnmarked &&= reached === undefined;
        }
        if (text === '') continue;
        writtenAtMs = Date.now();
        await outlet.write(text);
      }
    });
  });

  void app.register((scope, _options, done) => {
    const datasets = new WeakMap<object, Dataset>();
    scope.addHook<DataRoute>('preHandler', async (request) => void datasets.set(request, await datasetFor(request)));
    scope.get<DataRoute>(`${DATA}/ws`, { websocket: true }, (socket, request) =>
      converse(socket, callerOf(request), datasets.get(request)!),
    );
    done();
  });
}

function converse(socket: WebSocket, connected: Caller, dataset: Dataset): void {
  const { api } = connected;
  const send = (message: object) => new Promise<unknown>((sent) => socket.send(printJson(message), sent));
  let subscriber: Caller | undefined;

  const obey = async (text: string) => {
    const { action, filters, after } = MESSAGE.parse(parseJson(text));
    subscriber?.close();
    if (action === 'unsubscribe') return send({ event: 'unsubscribed' });
    const caller = (subscriber = connected.fork());
    const wanted = Object.entries(filters).map(([name, value]) => ({ name: columnOf(dataset, name).name, value }));
    const matches = (row: RowEvent['after']) =>
      row !== null && wanted.every(({ name, value }) => isSame(row[name], value));
    const { sequence, changes } = await api.live.subscribe(caller, dataset, after);
    await send({ event: 'subscribed', sequence });
    for await (const { events } of changes) {
      for (const event of events.filter(
        ({ before, after }) => (!before && !after) || matches(before) || matches(after),
      )) {
        if (!caller.signal.aborted) await send({ event: NAMES[event.operation], ...payloadOf(event) });
      }
    }
  };
  socket.on(
    'message',
    (data: Buffer) =>
      void obey(data.toString()).catch((error: unknown) => send({ event: 'error', error: api.refusalOf(error) })),
  );
  socket.on('close', () => [subscriber, connected].forEach((caller) => caller?.close()));
}

function isSame(value: Json, wanted: Json): boolean {
  return value === null || wanted === null ? value === wanted : textOf(value) === textOf(wanted);
}

function payloadOf({ sequence, committedAt, before, after }: RowEvent): object {
  return { sequence, committed_at: committedAt, data: after ?? before, before: after && before };
}
