/** Clients of the data API. */
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { NEAPDB_ARGUMENTS, type TestServer } from './server.js';

/** Of every account that tests of the API make. */
export const PASSWORD = 'open sesame';

export class ApiClient {
  constructor(
    readonly server: TestServer,
    readonly secret?: string,
  ) {}

  url(path: string): string {
    return `http://127.0.0.1:${this.server.httpPort}${path}`;
  }

  get headers(): Record<string, string> {
    return this.secret ? { authorization: `Bearer ${this.secret}` } : {};
  }

  /** A body that is a string goes as it is. */
  fetch(method: string, path: string, body?: unknown, headers = {}, signal?: AbortSignal): Promise<Response> {
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    return fetch(this.url(path), {
      method,
      body: text,
      signal,
      headers: { 'content-type': 'application/json', ...this.headers, ...headers },
    });
  }

  async send(method: string, path: string, body?: unknown, headers = {}) {
    const response = await this.fetch(method, path, body, headers);
    const text = await response.text();
    const isJson = text !== '' && /\bjson\b/.test(response.headers.get('content-type') ?? '');
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  get(path: string, headers = {}) {
    return this.send('GET', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers = {}) {
    return this.send('POST', path, body, headers);
  }

  /** Returns the tokens. */
  async tokensOf(user: string) {
    const { status, body, text } = await this.post('/api/v1/auth/login', { user, password: PASSWORD });
    if (status !== 200) throw new Error(`${user} cannot log in: ${text}`);
    return body;
  }

  async as(user: string): Promise<ApiClient> {
    return new ApiClient(this.server, (await this.tokensOf(user)).access_token);
  }

  async withKey(settings = {}): Promise<ApiClient> {
    const { body, text } = await this.post('/api/v1/api-keys', { name: 'test', ...settings });
    if (!body.key) throw new Error(text);
    return new ApiClient(this.server, body.key);
  }

  async graphql(database: string, query: string, variables?: object) {
    return (await this.post(`/graphql/${database}`, { query, variables })).body;
  }

  mcp(database?: string): Promise<Client> {
    const url = new URL(this.url(database ? `/mcp?database=${database}` : '/mcp'));
    return connected(new StreamableHTTPClientTransport(url, { requestInit: { headers: this.headers } }));
  }
}

/** `neapdb mcp` as a child process. */
export function stdioMcp({ port }: TestServer, user: string, ...words: string[]): Promise<Client> {
  const args = [...NEAPDB_ARGUMENTS, 'mcp', '--port', String(port), '--user', user, ...words];
  return connected(new StdioClientTransport({ command: process.execPath, args, env: { NEAPDB_PASSWORD: PASSWORD } }));
}

/** Its answer, or `{ error }`. */
export async function callTool(client: Client, name: string, given: Record<string, unknown> = {}) {
  const { content, structuredContent } = await client.callTool({ name, arguments: given });
  const [{ text }] = content as { text: string }[];
  return structuredContent ? JSON.parse(text) : { error: { message: text } };
}

export async function* eventsOf(response: Response) {
  let text = '';
  for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
    const blocks = (text + chunk).split('\n\n');
    text = blocks.pop()!;
    for (const block of blocks) {
      const { event, id, data } = Object.fromEntries(block.split('\n').map((line) => line.split(/: (.*)/, 2)));
      if (event || id) yield { event, id, data: data && JSON.parse(data) };
    }
  }
}

async function connected(transport: Parameters<Client['connect']>[0]): Promise<Client> {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  return client;
}
