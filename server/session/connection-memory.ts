/** What a client keeps in the server between its statements, counted against `connection_memory_limit`. */
import { connectionMemoryExceeded } from '../sql/errors/limits.js';
import { reserveHeap } from '../sql/heap.js';
import { rowBytes } from '../sql/values/index.js';
import type { TypedValue } from '../sql/values/operand.js';

const VARIABLE_OVERHEAD_BYTES = 128;

export class ConnectionMemory {
  private bytes = 0;

  constructor(private readonly limitBytes: () => number) {}

  /** Giving memory back never fails. */
  change(byBytes: number): void {
    if (byBytes > 0) {
      if (this.bytes + byBytes > this.limitBytes()) throw connectionMemoryExceeded(this.limitBytes());
      reserveHeap(byBytes);
    }
    this.bytes += byBytes;
  }
}

export class UserVariables {
  private readonly variables = new Map<string, TypedValue & { readonly bytes: number }>();

  constructor(private readonly memory: ConnectionMemory) {}

  get(name: string): TypedValue | undefined {
    return this.variables.get(name);
  }

  set(name: string, { type, value }: TypedValue): void {
    const bytes = VARIABLE_OVERHEAD_BYTES + name.length + rowBytes([value]);
    this.memory.change(bytes - (this.variables.get(name)?.bytes ?? 0));
    this.variables.set(name, { type, value, bytes });
  }

  clear(): void {
    for (const { bytes } of this.variables.values()) this.memory.change(-bytes);
    this.variables.clear();
  }
}
