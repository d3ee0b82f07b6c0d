/** Answers that are written as they are made. Their headers wait for the first bytes, so an early failure is still a proper error. */
import { once } from 'node:events';
import { PassThrough, type Transform } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { callerOf } from './caller.js';
import { printJson } from './json.js';

/** A client that takes nothing for this long is dropped, so that it holds no snapshot for ever. */
const STALL_MS = 60_000;

export class Outlet {
  private body: Transform | undefined = undefined;

  constructor(
    private readonly reply: FastifyReply,
    private readonly headers: Readonly<Record<string, string>>,
    private readonly newBody: () => Transform = () => new PassThrough(),
  ) {}

  get hasBegun(): boolean {
    return this.body !== undefined;
  }

  /** Returns a wait if the client has to catch up. */
  write(chunk: string | Uint8Array): Promise<void> | undefined {
    const body = this.begin();
    return body.write(chunk) ? undefined : this.drained(body);
  }

  /** Runs `produce`. If that fails midway the connection is cut, so that half a file is never taken for a whole one. */
  async fill(produce: () => Promise<void>): Promise<FastifyReply> {
    try {
      await produce();
      this.begin().end();
    } catch (error) {
      if (!this.body) throw error;
      const { api, signal } = callerOf(this.reply.request);
      if (!signal.aborted) api.instance.logger.warn({}, `An answer was cut short: ${api.refusalOf(error).message}`);
      this.reply.raw.destroy();
    }
    return this.reply;
  }

  private begin(): Transform {
    if (!this.body) void this.reply.headers(this.headers).send((this.body = this.newBody()));
    return this.body;
  }

  private async drained(body: Transform): Promise<void> {
    const timer = setTimeout(() => this.reply.raw.destroy(), STALL_MS);
    await once(body, 'drain', { signal: callerOf(this.reply.request).signal }).finally(() => clearTimeout(timer));
  }
}

/** A failure after the first event is sent as the event `error`. */
export function sendEvents(reply: FastifyReply, produce: (outlet: Outlet) => Promise<void>): Promise<FastifyReply> {
  const outlet = new Outlet(reply, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
  const { api, signal } = callerOf(reply.request);
  return outlet.fill(() =>
    produce(outlet).catch((error: unknown) => {
      if (!outlet.hasBegun || signal.aborted) throw error;
      return outlet.write(eventText('error', { error: api.refusalOf(error) }));
    }),
  );
}

export function eventText(name: string, data: unknown, id?: number): string {
  return `${id === undefined ? '' : `id: ${id}\n`}event: ${name}\ndata: ${printJson(data)}\n\n`;
}
