/** The state of the server, the engine and replication, as SHOW lists it. */
import type { NodeStatus } from '../../replication/index.js';
import type { Row } from '../sql/values/value.js';
import type { Instance } from './instance.js';
import { sessionOf } from './statements/command.js';
import { listing, numberColumn, textColumn } from './statements/listing.js';
import { NAME_AND_VALUE } from './variables/reading.js';

const COUNTED_KINDS = ['select', 'insert', 'update', 'delete', 'begin', 'commit', 'rollback'] as const;

type Figures = [name: string, value: string][];

export const STATUS_VARIABLES = listing(NAME_AND_VALUE, (frame) => {
  const { instance, client } = sessionOf(frame);
  const tls = flatten({ Ssl_cipher: client.tlsCipher?.name ?? '', Ssl_version: client.tlsCipher?.version ?? '' });
  const own = storageFigures(instance).map(([name, value]) => [`Neapdb_${name}`, value]);
  return [...serverFigures(instance), ...tls, ...own].sort(([a], [b]) => (a < b ? -1 : 1));
});

export const ENGINE_STATUS = listing(
  [textColumn('Type'), textColumn('Name'), textColumn('Status', 16_383)],
  (frame) => {
    const lines = storageFigures(sessionOf(frame).instance).map(([name, value]) => `${name}: ${value}`.trimEnd());
    return [['NEAPDB', '', `\n${lines.join('\n')}\n`]];
  },
);

/** As in MySQL, a server that is not a replica gives no row. */
export const REPLICA_STATUS = listing(
  [
    ...['Source_Host', 'Replica_IO_Running', 'Replica_SQL_Running'].map((name) => textColumn(name, 255)),
    numberColumn('Source_Port', true),
    numberColumn('Seconds_Behind_Source'),
    ...['Last_Error', 'Role', 'Node_Id', 'Source_Node_Id', 'Object_Store'].map((name) => textColumn(name, 1024)),
    ...['Epoch', 'Applied_Sequence', 'Lag_Milliseconds'].map((name) => numberColumn(name)),
  ],
  (frame) => {
    const status = sessionOf(frame).instance.node.status();
    return status.role === 'replica' || status.role === 'candidate' ? [replicaRow(status)] : [];
  },
);

function replicaRow({ role, nodeId, primaryId, primaryAddress, epoch, sequence, lagMs, bucket }: NodeStatus): Row {
  const address = /^(.*):(\d{1,5})$/.exec(primaryAddress);
  const error = bucket?.error ?? '';
  return [
    ...[address?.[1] ?? primaryAddress, error ? 'Connecting' : 'Yes', 'Yes'],
    address ? Number(address[2]) : null,
    Math.floor(lagMs / 1000),
    ...[error, role, nodeId, primaryId, bucket?.location ?? ''],
    ...[epoch, sequence, Math.round(lagMs)],
  ];
}

function serverFigures({ counters, sessions }: Instance): Figures {
  return flatten({
    Aborted_connects: counters.abortedLogins,
    ...Object.fromEntries(COUNTED_KINDS.map((kind) => [`Com_${kind}`, counters.statementsByKind.get(kind) ?? 0])),
    Connections: counters.connections,
    Max_memory_used: process.resourceUsage().maxRSS * 1024,
    Max_used_connections: counters.mostConnections,
    Memory_used: process.memoryUsage.rss(),
    Prepared_stmt_count: counters.preparedStatements,
    Queries: counters.statements,
    Questions: counters.statements,
    Slow_queries: counters.slowStatements,
    Threads_connected: counters.openConnections,
    Threads_running: [...sessions.values()].filter((session) => session.activity).length,
    Threads_waiting_to_send: [...sessions.values()].filter(({ client }) => client.isBehind?.()).length,
    Uptime: counters.uptimeSeconds,
  });
}

function storageFigures({ node, engine }: Instance): Figures {
  return flatten({ ...node.status(), ...engine.statistics() }).map(([name, value]) => [
    name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
    value,
  ]);
}

function flatten(figures: object, prefix = ''): Figures {
  return Object.entries(figures).flatMap(([name, value]: [string, unknown]): Figures => {
    if (typeof value === 'object' && value) return flatten(value, `${prefix}${name}_`);
    if (typeof value === 'boolean') return [[prefix + name, value ? 'ON' : 'OFF']];
    if (typeof value === 'number') return [[prefix + name, String(Math.round(value))]];
    return typeof value === 'string' ? [[prefix + name, value]] : [];
  });
}
