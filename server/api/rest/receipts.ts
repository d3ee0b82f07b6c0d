/** Idempotency keys. A receipt commits with its write, so a retry after any failure, or a failover, finds both or neither. */
import { hash } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ownerText } from '../auth/credential.js';
import { callerOf } from '../caller.js';
import { invalid, keyReused } from '../errors.js';
import { parseJson, printJson } from '../json.js';
import type { Dataset } from '../sql/datasets.js';
import { inTransaction } from '../sql/runner.js';
import { Records, type Stored } from '../store.js';
import type { DataRequest } from './request.js';

const KEPT_MS = 24 * 3_600_000;
const MAX_KEY_LENGTH = 255;
/** They can write, and keep no receipt. */
const OTHER_WRITERS = /^\/(graphql|mcp|api\/v1\/(projects|api-keys))/;

interface Receipt extends Stored {
  readonly requestHash: string;
  readonly answer: string;
  /** Whether the answer may hold what only SELECT shows. */
  readonly hasRead: boolean;
}

export function idempotencyKeyOf({ headers }: FastifyRequest): string | undefined {
  const key = (headers['idempotency-key'] ?? headers['x-idempotency-key']) as string | undefined;
  if (key === '' || (key?.length ?? 0) > MAX_KEY_LENGTH)
    throw invalid(`An idempotency key has 1 to ${MAX_KEY_LENGTH} characters`);
  return key;
}

/** A client that sends a key believes that it can retry, so the key must not be passed over. */
export function refuseUnkeptKeys(app: FastifyInstance): void {
  app.addHook('onRoute', (route) => {
    if (route.method !== 'POST' || !OTHER_WRITERS.test(route.url)) return;
    route.preValidation = (request, _reply, done) =>
      done(
        idempotencyKeyOf(request)
          ? invalid("Only the writes of a dataset's routes take an idempotency key")
          : undefined,
      );
  });
}

/** Runs `write` in a transaction, unless the request's key shows that this has been done. */
export function writeOnce<T>(request: DataRequest, { database, name }: Dataset, write: () => Promise<T>): Promise<T> {
  const { api, runner, credential } = callerOf(request);
  const key = idempotencyKeyOf(request);
  if (key === undefined) return inTransaction(runner, write);
  const receipts = new Records<Receipt>(api.instance, 'receipt');
  const id = `${ownerText(credential.account)}${credential.key?.id ?? ''}\0${key}`;
  const { method, params, query, body } = request;
  const requestHash = hash('sha256', printJson([method, params.dataset, params.id, query.soft, body]));
  return inTransaction(runner, async () => {
    const { session, engineTransaction: transaction } = runner;
    const receipt = await receipts.lockIn(transaction, id);
    if (receipt) {
      if (receipt.requestHash !== requestHash) throw keyReused('The idempotency key has been used for another request');
      if (receipt.hasRead) session.privileges.require('SELECT', database, name);
      return parseJson(receipt.answer) as T;
    }
    const answer = await write();
    await receipts.putIn(transaction, id, {
      requestHash,
      answer: printJson(answer),
      hasRead: session.privileges.has('SELECT', database, name),
      keptUntilMs: Date.now() + KEPT_MS,
    });
    return answer;
  });
}
