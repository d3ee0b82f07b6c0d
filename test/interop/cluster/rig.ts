/** Real processes on a real bucket: some nodes and a controller, at default settings unless a drill says otherwise. */
import { RunningCommand } from '../../support/command.js';
import { rowsOf, type ServerProcess, spawnServer } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';

type Settings = Readonly<Record<string, string | number | boolean>>;

export interface Site {
  /** Of the S3 server. */
  readonly endpoint: string;
  /** What `node` needs to run a server. By default it runs from source. */
  readonly command?: string[];
}

const PASSWORD = "the controller's \\ password";

export class Rig {
  readonly nodes: ServerProcess[] = [];
  private readonly ended: ServerProcess[] = [];
  private controller: RunningCommand | undefined;

  private constructor(
    private readonly site: Site,
    private readonly settings: Settings,
  ) {}

  /** Cleans up after `drill`, and adds the logs to its failure. */
  static async run<T>(site: Site, settings: Settings, drill: (rig: Rig) => Promise<T>): Promise<T> {
    const rig = new Rig(site, { ...settings, failover_password: PASSWORD });
    try {
      return await drill(rig);
    } catch (error) {
      console.error(rig.logs());
      throw error;
    } finally {
      await rig.close();
    }
  }

  /** The first becomes the primary. */
  async addNode(settings: Settings = {}): Promise<ServerProcess> {
    const node = await this.spawn({ replica_mode: this.nodes.length > 0, ...settings });
    this.nodes.push(node);
    return node;
  }

  /** A primary, two replicas and a controller. Returns the primary. */
  async startAll(): Promise<ServerProcess> {
    const primary = await this.addNode();
    await Promise.all([this.addNode(), this.addNode()]);
    const addresses = this.nodes.map(({ port }) => `127.0.0.1:${port}`).join(',');
    this.controller = new RunningCommand(['failover', `--nodes=${addresses}`, '--user=failover'], {
      NEAPDB_PASSWORD: PASSWORD,
    });
    await this.controller.printed(/The primary takes writes/);
    return primary;
  }

  /** On the same port and directory, and free to take over if the bucket lets it. */
  async restart(node: ServerProcess): Promise<ServerProcess> {
    const again = await this.spawn({ port: node.port, data_dir: node.dataDir });
    this.nodes[this.nodes.indexOf(node)] = again;
    this.ended.push(node);
    return again;
  }

  /** Waits until one of `candidates` takes writes. */
  findPrimary(candidates = this.nodes): Promise<ServerProcess> {
    return eventually('a primary', async () => {
      const statuses = await Promise.all(candidates.map(statusOf));
      return candidates.find((_, index) => statuses[index].role === 'primary' && statuses[index].ready === 'ON');
    });
  }

  /** Waits until every node is ready, and all agree on one primary. */
  async settle(): Promise<ServerProcess> {
    await eventually('the nodes to agree', async () => {
      const statuses = await Promise.all(this.nodes.map(statusOf));
      const isAgreed = statuses.every(({ ready, epoch }) => ready === 'ON' && epoch === statuses[0].epoch);
      return isAgreed && statuses.filter(({ role }) => role === 'primary').length === 1;
    });
    return this.findPrimary();
  }

  private spawn(settings: Settings): Promise<ServerProcess> {
    return spawnServer({ ...this.settings, ...settings }, {}, this.site.command);
  }

  private logs(): string {
    return [...this.nodes.map((node) => node.output()), this.controller?.output].join('\n');
  }

  private async close(): Promise<void> {
    await this.controller?.stop();
    await Promise.all(this.nodes.map((node) => node.close()));
    await Promise.all(this.ended.map((node) => node.close()));
  }
}

/** The status variables that start with `Neapdb_`, without that. */
export async function statusOf(node: ServerProcess): Promise<Record<string, string>> {
  const connection = await node.connect();
  const rows = await rowsOf(connection, "SHOW STATUS LIKE 'Neapdb%'").finally(() => connection.destroy());
  return Object.fromEntries(rows.map(([name, value]) => [String(name).slice('Neapdb_'.length), String(value)]));
}
