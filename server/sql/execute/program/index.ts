/**
 * Stored programs. A body compiles once into closures (`compile`), whose leaves (`steps`) the session runs as
 * statements of their own (`host`), with the program's variables as their parameters.
 */
export { bindStoredFunction, fireTriggers, planCall } from './calls.js';
export type * from './host.js';
export { planGetDiagnostics, planSignal } from './signal.js';
