import { tooManyStatements, unknownStatement } from '../sql/errors/connection.js';
import type { ConnectionMemory } from './connection-memory.js';
import type { Instance } from './instance.js';
import type { Prepared } from './prepared.js';

/** A low guess at a statement's tree and plan. */
const BYTES_PER_CHARACTER = 16;

/** One session's prepared statements, counted against the server's `max_prepared_stmt_count`. */
export class PreparedStatements {
  private readonly statements = new Map<string | number, Prepared>();

  constructor(
    private readonly instance: Instance,
    private readonly memory: ConnectionMemory,
  ) {}

  add(handle: string | number, prepared: Prepared): void {
    this.remove(handle);
    const { counters, globals } = this.instance;
    const limit = globals.number('max_prepared_stmt_count');
    if (counters.preparedStatements >= limit) throw tooManyStatements(limit);
    this.memory.change(bytesOf(prepared));
    this.statements.set(handle, prepared);
    counters.preparedStatements++;
  }

  /** `command` is for the error, if there is none. */
  get(handle: string | number, command: string): Prepared {
    const prepared = this.statements.get(handle);
    if (!prepared) throw unknownStatement(handle, command);
    return prepared;
  }

  remove(handle: string | number): void {
    const prepared = this.statements.get(handle);
    if (!prepared) return;
    this.statements.delete(handle);
    this.memory.change(-bytesOf(prepared));
    this.instance.counters.preparedStatements--;
  }

  clear(): void {
    for (const handle of this.statements.keys()) this.remove(handle);
  }
}

function bytesOf({ text }: Prepared): number {
  return BYTES_PER_CHARACTER * text.length;
}
