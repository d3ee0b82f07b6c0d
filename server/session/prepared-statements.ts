import { tooManyStatements, unknownStatement } from '../sql/errors/connection.js';
import type { Instance } from './instance.js';
import type { Prepared } from './prepared.js';

/** One session's prepared statements, counted against the server's `max_prepared_stmt_count`. */
export class PreparedStatements {
  private readonly statements = new Map<string | number, Prepared>();

  constructor(private readonly instance: Instance) {}

  add(handle: string | number, prepared: Prepared): void {
    this.remove(handle);
    const { counters, globals } = this.instance;
    const limit = globals.number('max_prepared_stmt_count');
    if (counters.preparedStatements >= limit) throw tooManyStatements(limit);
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
    if (this.statements.delete(handle)) this.instance.counters.preparedStatements--;
  }

  clear(): void {
    for (const handle of this.statements.keys()) this.remove(handle);
  }
}
