import { type Database, EngineError, type Logger } from '../../engine/index.js';
import type { Node } from '../../replication/index.js';
import { Accounts } from '../accounts/accounts.js';
import { Replays } from '../history/replays.js';
import type { Options } from '../options/table.js';
import type { Incidents } from '../repair/incidents.js';
import { Catalog } from '../sql/catalog/catalog.js';
import { Counters } from './counters.js';
import { RecentMap } from './recent-map.js';
import type { Session } from './session.js';
import { StatementCache } from './statement-cache.js';
import type { VariableValues } from './variables/values.js';

const MAX_SESSION_ID = 2 ** 31 - 1;

export interface InstanceParts {
  readonly node: Node;
  readonly options: Options;
  readonly globals: VariableValues;
  readonly logger: Logger;
  readonly incidents: Incidents;
  readonly spillDirectory: string;
  /** What the SHUTDOWN statement does. */
  readonly requestShutdown: () => void;
}

/** What the sessions of one server share. */
export class Instance implements InstanceParts {
  readonly node: Node;
  readonly options: Options;
  readonly globals: VariableValues;
  readonly logger: Logger;
  readonly incidents: Incidents;
  readonly spillDirectory: string;
  readonly requestShutdown: () => void;
  readonly engine: Database;
  readonly catalog: Catalog;
  readonly accounts: Accounts;
  readonly replays: Replays;
  readonly statements = new StatementCache();
  readonly counters = new Counters();
  /** Wrong passwords in a row, by host and user. */
  readonly loginFailures = new RecentMap<number>();
  /** By connection id. */
  readonly sessions = new Map<number, Session>();
  /** How many sessions have LOCK TABLES in force. */
  tableLockHolders = 0;
  private lastSessionId = 0;
  private unsettled: { readonly generation: number; readonly sequence: number } | undefined;

  constructor(parts: InstanceParts) {
    this.node = parts.node;
    this.options = parts.options;
    this.globals = parts.globals;
    this.logger = parts.logger;
    this.incidents = parts.incidents;
    this.spillDirectory = parts.spillDirectory;
    this.requestShutdown = parts.requestShutdown;
    this.engine = parts.node.engine;
    this.catalog = new Catalog(this.engine);
    this.incidents.database = { engine: parts.node.engine, catalog: this.catalog };
    this.accounts = new Accounts(this.engine);
    this.replays = new Replays(parts.node.history);
  }

  /** An id has 32 bits, so on a busy server they come round again. */
  nextSessionId(): number {
    do this.lastSessionId = (this.lastSessionId % MAX_SESSION_ID) + 1;
    while (this.sessions.has(this.lastSessionId));
    return this.lastSessionId;
  }

  /** Returns a promise if the catalog or the accounts have to be read first. */
  ready(): Promise<void> | undefined {
    return this.catalog.ready()?.then(() => this.accounts.ready()) ?? this.accounts.ready();
  }

  /** For a commit of unknown outcome that may have changed a table's definition, and that no lock makes others wait for. */
  refuseWritesUntilSettled(): void {
    this.unsettled = { generation: this.engine.generation, sequence: this.engine.lastSequence };
  }

  checkSettled(): void {
    const { unsettled, engine } = this;
    if (unsettled?.generation !== engine.generation || engine.visibleSequence >= unsettled.sequence) return;
    throw new EngineError('unavailable', 'An earlier commit is still waiting to become durable');
  }

  get maxPacketBytes(): number {
    return this.globals.number('max_allowed_packet');
  }
}
