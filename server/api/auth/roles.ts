import { ROOT } from '../../accounts/account.js';
import { STANDARD_ROLES } from '../../accounts/standard-roles.js';
import type { Instance } from '../../session/index.js';
import { Sql } from '../sql/runner.js';
import { SessionRunner } from '../sql/session-runner.js';
import { Records, type Stored } from '../store.js';

/** Only once for a database, so that what has been changed or dropped stays so. An account of such a name is left alone. */
export async function createStandardRoles(instance: Instance): Promise<void> {
  const marks = new Records<Stored>(instance, 'done');
  if (!instance.engine.writable || (await marks.get('roles'))) return;
  const runner = new SessionRunner(instance, { ...ROOT, account: ROOT }, 'root');
  try {
    for (const [name, privileges] of STANDARD_ROLES) {
      if (instance.accounts.all().some(({ user }) => user === name)) {
        instance.logger.warn({}, `The role ${name} is not created, since an account has that name`);
        continue;
      }
      await runner.run(new Sql(`CREATE ROLE ${name}`));
      await runner.run(new Sql(`GRANT ${privileges.join(', ')} ON *.* TO ${name}`));
    }
  } finally {
    runner.close();
  }
  await marks.update('roles', () => ({}));
}
