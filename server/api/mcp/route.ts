/** MCP over streamable HTTP. No state lasts between requests, so any node can answer any of them. */
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type Api, callerOf } from '../caller.js';
import { ApiError } from '../errors.js';
import { createMcpServer } from './server.js';

const QUERY = z.object({ database: z.string().optional() });

export function mcpRoute(app: FastifyInstance, api: Api): void {
  const { mcp_allow_writes: allowsWrites, mcp_max_rows: maxRows } = api.instance.options;

  app.all('/mcp', async (request, reply) => {
    if (request.method !== 'POST') {
      void reply.header('allow', 'POST');
      throw new ApiError(405, 'METHOD_NOT_ALLOWED', 'Use POST. The server sends no messages of its own');
    }
    const caller = callerOf(request);
    const { database } = QUERY.parse(request.query);
    if (database !== undefined) await caller.runner.use(database);
    const server = createMcpServer({
      database,
      maxRows,
      allowsWrites: allowsWrites && caller.credential.key?.mayWrite !== false,
      withRunner: (work) => work(caller.runner),
      checkMayQuery: () => caller.checkMayQuery(),
      refusalOf: (error) => api.refusalOf(error),
    });
    const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
    await server.connect(transport);
    const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]);
    const message = new Request('http://localhost/mcp', { method: 'POST', headers });
    return transport.handleRequest(message, { parsedBody: request.body ?? null }).finally(() => server.close());
  });
}
