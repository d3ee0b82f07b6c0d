/** What the ports need to run SQL. */
export { toSqlError } from './failures.js';
export { Instance } from './instance.js';
export { type Latencies, LATENCY_BOUNDS_MS } from './latencies.js';
export { hostOf, logIn, type Proof, type Route } from './login.js';
export * from './parameters.js';
export type { Prepared } from './prepared.js';
export { RecentMap } from './recent-map.js';
export { Session, type Client } from './session.js';
export type { Call } from './statement-cache.js';
export { VariableValues } from './variables/values.js';
