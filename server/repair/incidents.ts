/** What has gone wrong on this node and what was done about it: logged, counted and listed. */
import type { Engine, Incident, Logger } from '../../engine/index.js';
import { count, listingOf, type Shape, text, time, word } from '../introspection/shape.js';
import { sessionOf } from '../session/statements/command.js';
import type { Catalog } from '../sql/catalog/catalog.js';

const MAX_LISTED = 1000;

export interface Entry extends Incident {
  readonly id: number;
  readonly timeMs: number;
  /** Those that the file holds rows or an index of. */
  readonly tables: readonly string[];
}

export class Incidents {
  /** The latest, oldest first. */
  readonly entries: Entry[] = [];
  /** Since the start. */
  readonly counts = new Map<`${Incident['kind']} ${Incident['outcome']}`, number>();
  /** Absent unless the database is open. */
  database: { readonly engine: Engine; readonly catalog: Catalog } | undefined;
  private lastId = 0;

  constructor(private readonly logger: Logger) {}

  readonly report = (incident: Incident): void => {
    const { kind, subject, outcome, cause } = incident;
    const families = this.database?.engine.files().find(({ name }) => name === subject)?.families ?? [];
    const tables = [...new Set(families.map((family) => this.nameOf(family)))].sort();
    if (this.entries.push({ ...incident, tables, id: ++this.lastId, timeMs: Date.now() }) > MAX_LISTED)
      this.entries.shift();
    this.counts.set(`${kind} ${outcome}`, (this.counts.get(`${kind} ${outcome}`) ?? 0) + 1);
    this.logger[outcome === 'unmended' ? 'error' : 'warn'](
      { ...incident, tables },
      `${cause}. ${incident.action}: ${outcome}`,
    );
  };

  private nameOf(family: number): string {
    const table = this.database?.catalog
      .allTables()
      .find(({ primary, secondary }) => [primary, ...secondary].some((index) => index.family === family));
    if (table) return `${table.database}.${table.name}`;
    const name = this.database?.engine.families().find(({ id }) => id === family)?.name;
    return name === 'system' ? '(schema and accounts)' : `(${name ?? `column family ${family}`})`;
  }
}

const INCIDENT: Shape<Entry> = {
  ID: count(({ id }) => id),
  TIME: time(({ timeMs }) => timeMs),
  KIND: word(({ kind }) => kind),
  SUBJECT: word(({ subject }) => subject),
  CAUSE: text(({ cause }) => cause),
  ACTION: text(({ action }) => action),
  OUTCOME: word(({ outcome }) => outcome),
  AFFECTED_TABLES: text(({ tables }) => tables.join(', ') || null),
};

export const INCIDENTS = listingOf(INCIDENT, (frame) => {
  const { instance, privileges } = sessionOf(frame);
  privileges.require('PROCESS');
  return [...instance.incidents.entries];
});
