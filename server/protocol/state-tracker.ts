/**
 * Session-state tracking: an OK packet tells the client of a new default database, and of new values of the variables
 * that it watches. Drivers learn from it that a statement has changed their character set or isolation level.
 */
import { canonicalName } from '../options/table.js';
import type { Session } from '../session/index.js';
import { findVariable, showValue } from '../session/variables/reading.js';
import type { Settings } from '../session/variables/settings.js';
import { SESSION_NAMES } from '../session/variables/values.js';
import { bytesOfLength, type PacketWriter } from './packet-writer.js';

const ChangeType = { variable: 0, database: 1 } as const;

interface Change {
  readonly type: number;
  readonly texts: readonly string[];
}

export class StateTracker {
  /** Setting any variable makes a new object, so the usual statement costs two comparisons. */
  private settings: Settings;
  private database: string | undefined;
  private variables: Map<string, string>;

  constructor(private readonly session: Session) {
    this.settings = session.settings;
    this.database = session.database;
    this.variables = this.watchedVariables();
  }

  /** What has changed since the last call, if anything has. */
  takeChanges(): Change[] | undefined {
    const { settings, database } = this.session;
    if (settings === this.settings && database === this.database) return undefined;
    const variables = this.watchedVariables();
    const changes: Change[] = [...variables]
      .filter(([name, value]) => this.variables.get(name) !== value)
      .map((texts) => ({ type: ChangeType.variable, texts }));
    if (database !== this.database && this.session.variable('session_track_schema')) {
      changes.push({ type: ChangeType.database, texts: [database ?? ''] });
    }
    this.settings = settings;
    this.database = database;
    this.variables = variables;
    return changes.length > 0 ? changes : undefined;
  }

  private watchedVariables(): Map<string, string> {
    const { variables } = this.session;
    const list = (variables.own('session_track_system_variables') ?? '') as string;
    const names = list
      .toLowerCase()
      .split(',')
      .map((name) => name.trim());
    const watched = new Map<string, string>();
    for (const name of names.includes('*') ? SESSION_NAMES : names) {
      const value = variables.own(canonicalName(name));
      if (value !== undefined) watched.set(name, showValue(value, findVariable(name).option));
    }
    return watched;
  }
}

/** The list, each change in it and each text in a change begin with their length. */
export function writeChanges(writer: PacketWriter, changes: readonly Change[]): void {
  const bytesOf = ({ texts }: Change) => texts.reduce((sum, text) => sum + withLength(Buffer.byteLength(text)), 0);
  writer.length(changes.reduce((sum, change) => sum + 1 + withLength(bytesOf(change)), 0));
  for (const change of changes) {
    writer.uint8(change.type).length(bytesOf(change));
    for (const text of change.texts) writer.sizedUtf8(text);
  }
}

function withLength(bytes: number): number {
  return bytesOfLength(bytes) + bytes;
}
