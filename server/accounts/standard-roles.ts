import { EVERYTHING } from './privileges.js';

const VIEWER = ['SELECT'];
const ANALYST = [...VIEWER, 'SHOW VIEW', 'CREATE TEMPORARY TABLES'];
const DEVELOPER = [
  ...ANALYST,
  ...['INSERT', 'UPDATE', 'DELETE', 'EXECUTE', 'LOCK TABLES'],
  ...['CREATE', 'ALTER', 'DROP', 'INDEX', 'REFERENCES', 'CREATE VIEW', 'CREATE ROUTINE', 'ALTER ROUTINE', 'TRIGGER'],
];
const ADMIN = [
  ...DEVELOPER,
  'CREATE USER',
  'PROCESS',
  'RELOAD',
  'CONNECTION_ADMIN',
  'SYSTEM_VARIABLES_ADMIN',
  'GRANT OPTION',
];

/** The roles that `--api` creates, with their privileges on the whole server. */
export const STANDARD_ROLES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    viewer: VIEWER,
    analyst: ANALYST,
    developer: DEVELOPER,
    admin: ADMIN,
    owner: EVERYTHING.privileges,
  }),
);
