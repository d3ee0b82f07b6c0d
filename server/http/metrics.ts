/**
 * What Prometheus scrapes. The server keeps plain counters as it works, and they become metrics only here, so neither
 * a statement nor the server's start pays for the library.
 */
import { AggregatorRegistry, collectDefaultMetrics, Registry } from 'prom-client';
import type { BucketStatus, NodeStatus, Role } from '../../replication/index.js';
import { type Instance, type Latencies, LATENCY_BOUNDS_MS } from '../session/index.js';

const PREFIX = 'neapdb_';
const ROLES: readonly Role[] = ['standalone', 'primary', 'candidate', 'replica'];

interface Sample {
  readonly value: number;
  readonly labels: Readonly<Record<string, string | number>>;
  readonly metricName?: string;
}

/** A metric as prom-client's registries hand it to one another. */
interface Family {
  readonly name: string;
  readonly help: string;
  readonly type: 'counter' | 'gauge' | 'histogram';
  readonly values: readonly Sample[];
  readonly aggregator: 'first';
}

export class Metrics {
  private readonly ofProcess = new Registry();
  readonly contentType = this.ofProcess.contentType;

  constructor() {
    collectDefaultMetrics({ register: this.ofProcess });
  }

  /** Without an instance, the database is not open. */
  render(instance: Instance | undefined): Promise<string> {
    const status = instance?.node.status();
    const families = [
      gauge('ready', 'Whether the node is fit to take clients.', Number(status?.ready ?? false)),
      ...(instance ? [...statementFamilies(instance), ...engineFamilies(instance), incidentFamily(instance)] : []),
      ...(status ? replicationFamilies(status) : []),
      ...(status?.bucket ? bucketFamilies(status.bucket) : []),
    ];
    return Registry.merge([AggregatorRegistry.aggregate([families]), this.ofProcess]).metrics();
  }
}

function incidentFamily({ incidents }: Instance): Family {
  const samples = [...incidents.counts].map(([key, value]) => {
    const [kind, outcome] = key.split(' ');
    return { value, labels: { kind, outcome } };
  });
  return counter('incidents_total', 'Faults found, by what became of them.', samples);
}

function statementFamilies({ counters }: Instance): Family[] {
  return [
    counter('failed_logins_total', 'Logins with a wrong name or password.', counters.failedLogins),
    counter('statements_total', 'Statements begun.', labelled('kind', [...counters.statementsByKind])),
    counter('failed_statements_total', 'Statements that ended in an error.', counters.failedStatements),
    counter('slow_statements_total', 'Statements that outlasted long_query_time.', counters.slowStatements),
    histogram('statement_duration_seconds', 'From the start of a statement to its durable end.', counters.latencies),
    gauge('open_connections', 'Clients connected.', counters.openConnections),
    counter('connections_total', 'Connections accepted.', counters.connections),
    counter('aborted_logins_total', 'Connections that ended before a login.', counters.abortedLogins),
  ];
}

function engineFamilies({ engine }: Instance): Family[] {
  const { cache, ...tree } = engine.statistics();
  return [
    counter('block_cache_hits_total', 'Blocks found in memory.', cache.hits),
    counter('block_cache_misses_total', 'Blocks read from a file or the object store.', cache.misses),
    gauge('block_cache_bytes', 'Memory that cached blocks take.', cache.usedBytes),
    gauge('block_cache_capacity_bytes', 'The bound on that memory.', cache.capacityBytes),
    gauge('memtable_bytes', 'Writes that are not in table files yet.', tree.memtableBytes),
    gauge('table_files', 'Table files in the database.', tree.files),
    gauge('table_file_bytes', 'The size of those files.', tree.diskBytes),
    counter('flushes_total', 'Flushes of memtables.', tree.flushes),
    counter('flushed_bytes_total', 'Bytes that flushes wrote.', tree.flushedBytes),
    counter('compactions_total', 'Compactions finished.', tree.compactions),
    counter('compacted_bytes_total', 'Bytes that compactions wrote.', tree.compactedBytes),
    gauge('compacting', 'Whether a compaction is running.', Number(tree.isCompacting)),
    counter('write_throttle_seconds_total', 'Time that writes were held back.', tree.throttledMs / 1000),
  ];
}

function replicationFamilies({ role, epoch, sequence, lagMs }: NodeStatus): Family[] {
  const roles = ROLES.map((each) => [each, Number(each === role)] as const);
  return [
    gauge('role', "1 for the node's present role.", labelled('role', roles)),
    gauge('epoch', 'Rises with every takeover.', epoch),
    gauge('sequence', 'The newest commit that can be read here.', sequence),
    gauge('replica_lag_seconds', 'Every commit older than this can be read here.', lagMs / 1000),
  ];
}

function bucketFamilies(bucket: BucketStatus): Family[] {
  const requests = Object.entries({ get: bucket.gets, put: bucket.puts, list: bucket.lists, delete: bucket.deletes });
  return [
    counter('objstore_requests_total', 'Requests to the object store.', labelled('operation', requests)),
    counter('objstore_failed_requests_total', 'Requests that failed or timed out.', bucket.failedRequests),
    counter('objstore_uploaded_bytes_total', 'Bytes sent to the object store.', bucket.uploadedBytes),
    counter('objstore_downloaded_bytes_total', 'Bytes read from the object store.', bucket.downloadedBytes),
    gauge('objstore_backlog_bytes', 'Commits on their way to the object store.', bucket.backlogBytes),
    gauge('disk_cache_bytes', 'Table files on the local disk.', bucket.cachedBytes),
  ];
}

function ofType(type: Family['type']) {
  return (name: string, help: string, samples: number | readonly Sample[]): Family => {
    const values = typeof samples === 'number' ? [{ value: samples, labels: {} }] : samples;
    return { name: PREFIX + name, help, type, values, aggregator: 'first' };
  };
}

const counter = ofType('counter');
const gauge = ofType('gauge');

function labelled(label: string, values: readonly (readonly [string, number])[]): Sample[] {
  return values.map(([key, value]) => ({ value, labels: { [label]: key } }));
}

function histogram(name: string, help: string, { counts, totalMs }: Latencies): Family {
  let count = 0;
  const buckets = [...LATENCY_BOUNDS_MS.map((boundMs) => boundMs / 1000), '+Inf'].map((le, index) => {
    count += counts[index];
    return { metricName: `${PREFIX}${name}_bucket`, labels: { le }, value: count };
  });
  return ofType('histogram')(name, help, [
    ...buckets,
    { metricName: `${PREFIX}${name}_sum`, labels: {}, value: totalMs / 1000 },
    { metricName: `${PREFIX}${name}_count`, labels: {}, value: count },
  ]);
}
