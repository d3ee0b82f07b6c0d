/** A whole server: a node that keeps the data, the sessions that run SQL on it, and the ports that lead to them. */
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { type Logger, messageOf, silentLogger } from '../engine/index.js';
import { openNode, type Node, type Role } from '../replication/index.js';
import { ensureFailoverAccount } from './cluster/account.js';
import { printAddress } from './cluster/address.js';
import { probePrimary } from './cluster/probe.js';
import { HttpPort } from './http/http-port.js';
import { backendOf, nodeSettings } from './options/node-settings.js';
import { withDefaults, type Options } from './options/table.js';
import { OptionError } from './options/types.js';
import { Listener } from './protocol/listener.js';
import { loadCertificate } from './protocol/tls.js';
import { Incidents } from './repair/incidents.js';
import { watch } from './repair/watch.js';
import { Instance, VariableValues } from './session/index.js';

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
  readonly httpPort: number | undefined;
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
  if (options.oidc_issuer && !options.oidc_audience) throw new OptionError('oidc_issuer needs oidc_audience');
  const incidents = new Incidents(logger);
  const settings = nodeSettings(options, logger, incidents.report);
  const globals = VariableValues.global(given);
  const certificate = loadCertificate(options);
  const listener = new Listener();
  const http = new HttpPort(logger, options.http_tls ? certificate?.parts : undefined);
  let node: Node | undefined;
  try {
    // The port goes first: a server that could not be reached must not take over from the one that has it.
    const port = await listener.listenOnPort(options.host, options.port);
    const httpPort = await openHttpPort(http, options, given.http_port !== undefined, logger);
    const address = options.node_address ?? listeningAddress(options.host, port);
    node = await openNode({ ...settings, signal, address, probePrimary, defaultNodeId: `${hostname()}:${port}` });
    const socket = await openSocket(listener, options, logger);
    const tmpdir = resolve(options.tmpdir ?? join(options.data_dir, 'tmp'));
    const { nodeId, role } = node.status();
    const found = {
      port,
      http_port: httpPort,
      socket,
      tmpdir,
      have_ssl: certificate ? 'YES' : 'DISABLED',
      node_id: nodeId,
      node_address: address,
      data_dir: resolve(options.data_dir),
      object_store_backend: backendOf(options),
      history_retention: node.history.retentionMs,
    };
    for (const [name, value] of Object.entries(found)) globals.set(name, value);

    let requestShutdown!: () => void;
    const requested = new Promise<void>((resolve) => (requestShutdown = resolve));
    const instance = new Instance({
      node,
      options,
      globals,
      logger,
      incidents,
      spillDirectory: tmpdir,
      requestShutdown,
    });
    await instance.ready();
    if (options.failover_password) await ensureFailoverAccount(instance, options.failover_password);
    const api = options.api ? await (await import('./api/app.js')).startApi(instance, http.server) : undefined;
    listener.serve(instance, certificate?.context);
    http.serve(instance, api);
    const stopWatching = watch(instance);
    const closed = requested
      .then(stopWatching)
      .then(() => shutDown(listener, http, instance).finally(() => http.close()));
    const close = () => {
      requestShutdown();
      return closed;
    };
    return { host: options.host, port, httpPort, socket, role, close, closed };
  } catch (error) {
    await Promise.all([listener.close(), http.close()]);
    await node?.close();
    throw error;
  }
}

async function shutDown(
  listener: Listener,
  http: HttpPort,
  { accounts, catalog, replays, incidents, node }: Instance,
): Promise<void> {
  await Promise.all([http.drain(), listener.close()]);
  incidents.database = undefined;
  replays.closeIdle();
  accounts.close();
  catalog.close();
  await node.close();
}

function listeningAddress(host: string, port: number): string {
  return printAddress({ host: host === '0.0.0.0' || host === '::' ? hostname() : host, port });
}

/** A port that was not asked for is not worth failing the start. Whoever lets the MySQL port be picked means both. */
async function openHttpPort(
  http: HttpPort,
  options: Options,
  isAskedFor: boolean,
  logger: Logger,
): Promise<number | undefined> {
  try {
    return await http.listen(options.host, isAskedFor || options.port !== 0 ? options.http_port : 0);
  } catch (error) {
    if (isAskedFor || options.api) throw error;
    logger.warn({}, `${messageOf(error)}. There are no health checks or metrics until http_port names another`);
    return undefined;
  }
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
