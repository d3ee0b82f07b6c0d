/** A whole server: a node that keeps the data, the sessions that run SQL on it, and the ports that lead to them. */
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { silentLogger, type Logger } from '../engine/index.js';
import { openNode, type Node, type Role } from '../replication/index.js';
import { backendOf, nodeSettings } from './options/node-settings.js';
import { withDefaults, type Options } from './options/table.js';
import { OptionError } from './options/types.js';
import { Listener } from './protocol/listener.js';
import { loadCertificate } from './protocol/tls.js';
import { Instance, messageOf, VariableValues } from './session/index.js';

/** The least that systems allow in the path of a Unix socket. */
const MAX_SOCKET_PATH_BYTES = 103;

/** Options have the names of docs/options.md, with sizes in bytes and durations in milliseconds. */
export interface ServerOptions extends Partial<Options> {
  readonly logger?: Logger;
  /** Abandons a start that is under way. */
  readonly signal?: AbortSignal;
}

export interface Server {
  readonly host: string;
  readonly port: number;
  readonly socket: string | undefined;
  /** At the start. */
  readonly role: Role;
  /** Ends every connection, rolls back what is not committed, and closes the database. */
  close(): Promise<void>;
  /** Settles when it has closed, whoever asked for that. */
  readonly closed: Promise<void>;
}

export async function startServer({ logger = silentLogger, signal, ...given }: ServerOptions = {}): Promise<Server> {
  const options = withDefaults(given);
  const settings = nodeSettings(options, logger);
  const globals = VariableValues.global(given);
  const certificate = loadCertificate(options);
  const listener = new Listener();
  let node: Node | undefined;
  try {
    // The port goes first: a server that could not be reached must not take over from the one that has it.
    const port = await listener.listenOnPort(options.host, options.port);
    node = await openNode({ ...settings, signal, defaultNodeId: `${hostname()}:${port}` });
    const socket = await openSocket(listener, options, logger);
    const tmpdir = resolve(options.tmpdir ?? join(options.data_dir, 'tmp'));
    const { nodeId, role } = node.status();
    const found = {
      port,
      socket,
      tmpdir,
      have_ssl: certificate ? 'YES' : 'DISABLED',
      node_id: nodeId,
      data_dir: resolve(options.data_dir),
      object_store_backend: backendOf(options),
    };
    for (const [name, value] of Object.entries(found)) globals.set(name, value);

    let requestShutdown!: () => void;
    const requested = new Promise<void>((resolve) => (requestShutdown = resolve));
    const instance = new Instance({ node, options, globals, logger, spillDirectory: tmpdir, requestShutdown });
    await instance.ready();
    listener.serve(instance, certificate);
    const closed = requested.then(() => shutDown(listener, instance));
    const close = () => {
      requestShutdown();
      return closed;
    };
    return { host: options.host, port, socket, role, close, closed };
  } catch (error) {
    await listener.close();
    await node?.close();
    throw error;
  }
}

async function shutDown(listener: Listener, { accounts, catalog, node }: Instance): Promise<void> {
  await listener.close();
  accounts.close();
  catalog.close();
  await node.close();
}

/** A socket that was not asked for is not worth failing the start. */
async function openSocket(listener: Listener, options: Options, logger: Logger): Promise<string | undefined> {
  const path = resolve(options.socket ?? join(options.data_dir, 'neapdb.sock'));
  try {
    if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES)
      throw new OptionError(`Cannot listen on ${path}: the path is too long for a socket`);
    await listener.listenOnSocket(path);
    return path;
  } catch (error) {
    if (options.socket) throw error;
    logger.warn({}, messageOf(error));
    return undefined;
  }
}
