import { expect, test } from 'vitest';
import { logIn, RecentMap, VariableValues, type Instance, type Route } from '../../../server/session/index.js';

function instanceWith(account: object): Instance {
  const parts = { globals: VariableValues.global({}), options: {}, loginFailures: new RecentMap(), ready() {} };
  const counters = { failedLogins: 0 };
  return { ...parts, counters, accounts: { match: () => ({ plugin: 'mysql_native_password', ...account }) } } as never;
}

/** Steps through a login without waiting, and says how it went. */
function attempt(instance: Instance, isRight: boolean, route: Route = 'network'): string {
  const prove = function* () {
    return { isRight, usedPassword: true };
  };
  const task = logIn({ user: 'someone', host: '192.0.2.1', route, hasTls: false, prove }, instance);
  let pace = '';
  try {
    while (!task.next().done) pace = ' slowly';
    return `admitted${pace}`;
  } catch {
    return `denied${pace}`;
  }
}

test('repeated failures slow the next attempt, right or wrong, until one succeeds', () => {
  const instance = instanceWith({ user: 'someone', hash: 'hash' });
  const outcomes = [...Array(6).fill(false), true, true].map((isRight) => attempt(instance, isRight));
  expect(outcomes).toEqual([...Array(5).fill('denied'), 'denied slowly', 'admitted slowly', 'admitted']);
  expect(instance.counters.failedLogins).toBe(6);
});

test('root without a password enters by the socket and by a loopback listener, and not from a network', () => {
  const instance = instanceWith({ user: 'root' });
  const outcomes = (['socket', 'local', 'network'] as const).map((route) => attempt(instance, true, route));
  expect(outcomes).toEqual(['admitted', 'admitted', 'denied']);
});
