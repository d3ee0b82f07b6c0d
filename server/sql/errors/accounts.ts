/** Errors of accounts and privileges. An account is given as `'user'@'host'`. */
import { sqlError } from './define.js';

export const databaseAccessDenied = sqlError(
  1044,
  '42000',
  (account: string, database: string) => `Access denied for user ${account} to database '${database}'`,
);
export const notOwnerOfThread = sqlError(1095, 'HY000', (id: number) => `You are not owner of thread ${id}`);
export const noSuchGrant = sqlError(
  1141,
  '42000',
  (user: string, host: string) => `There is no such grant defined for user '${user}' on host '${host}'`,
);
export const tableAccessDenied = sqlError(
  1142,
  '42000',
  (command: string, account: string, table: string) =>
    `${command} command denied to user ${account} for table '${table}'`,
);
export const illegalGrant = sqlError(
  1144,
  '42000',
  () => 'Illegal GRANT/REVOKE command; please consult the manual to see which privileges can be used',
);
export const noSuchTableGrant = sqlError(
  1147,
  '42000',
  (user: string, host: string, table: string) =>
    `There is no such grant defined for user '${user}' on host '${host}' on table '${table}'`,
);
export const tooManyUserConnections = sqlError(
  1226,
  '42000',
  (user: string, limit: number) =>
    `User '${user}' has exceeded the 'max_user_connections' resource (current value: ${limit})`,
);
export const privilegeNeeded = sqlError(
  1227,
  '42000',
  (privilege: string) => `Access denied; you need (at least one of) the ${privilege} privilege(s) for this operation`,
);
export const routineAccessDenied = sqlError(
  1370,
  '42000',
  (command: string, account: string, routine: string) =>
    `${command} command denied to user ${account} for routine '${routine}'`,
);
export const accountOperationFailed = sqlError(
  1396,
  'HY000',
  (operation: string, account: string) => `Operation ${operation} failed for ${account}`,
);
export const grantCreatesNoUser = sqlError(1410, '42000', () => 'You are not allowed to create a user with GRANT');
export const noSuchDefiner = sqlError(
  1449,
  'HY000',
  (account: string) => `The user specified as a definer (${account}) does not exist`,
);
export const nameTooLong = sqlError(
  1470,
  'HY000',
  (name: string, what: string, limit: number) =>
    `String '${name}' is too long for ${what} (should be no longer than ${limit})`,
);
export const unknownPlugin = sqlError(1524, 'HY000', (name: string) => `Plugin '${name}' is not loaded`);
export const badPasswordHash = sqlError(1827, 'HY000', () => "The password hash doesn't have the expected format.");
export const accountLocked = sqlError(
  3118,
  'HY000',
  (account: string) => `Access denied for user ${account}. Account is locked.`,
);
export const accountExists = sqlError(
  3163,
  'HY000',
  (account: string) => `Authorization ID ${account} already exists.`,
);
export const accountMissing = sqlError(
  3162,
  'HY000',
  (account: string) => `Authorization ID ${account} does not exist.`,
);
export const unknownRole = sqlError(3523, 'HY000', (role: string) => `Unknown authorization ID ${role}`);
export const roleNotGranted = sqlError(
  3530,
  'HY000',
  (role: string, account: string) => `${role} is not granted to ${account}`,
);
export const unknownPrivilege = sqlError(
  3619,
  'HY000',
  (name: string) => `Illegal privilege level specified for ${name}`,
);
export const wrongCurrentPassword = sqlError(
  3891,
  'HY000',
  () => 'Incorrect current password. Specify the correct password which has to be replaced.',
);
export const roleLoop = sqlError(
  4027,
  'HY000',
  (account: string, role: string) =>
    `User account ${account} is directly or indirectly granted to the role ${role}. The GRANT would create a loop`,
);
