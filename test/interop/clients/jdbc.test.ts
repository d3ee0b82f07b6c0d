/** Debian's MariaDB Connector/J. */
import { expect, test } from 'vitest';
import { besideTests, outputOf, startApplicationDatabase } from './application.js';

const JAVA_FLAGS = [
  '-Dfile.encoding=UTF-8',
  '-XX:TieredStopAtLevel=1',
  '-cp',
  '/usr/share/java/mariadb-java-client.jar',
];

const { login } = await startApplicationDatabase();

test.each(['useServerPrepStmts=false', 'useServerPrepStmts=true'])(
  'writes, reads and introspects with %s',
  async (option) => {
    const url = `jdbc:mariadb://127.0.0.1:${login.port}/app?${option}`;
    const output = await outputOf('java', [...JAVA_FLAGS, besideTests('java/Client.java'), url]);
    expect(output.trimEnd().split('\n')).toEqual([
      ...['1', '2'],
      '1 | Ada | 9007199254740993 | 2024-02-29 12:34:56.789',
      '2 | Zoë 🦊 | 9007199254740993 | 2024-02-29 12:34:56.789',
      '42',
      ...['posts | TABLE', 'users | TABLE', 'VARCHAR | 20', 'id | PRIMARY', 'author', 'author | users', 'id | posts'],
      ...['n | int', 'result | int'],
      'information_schema',
    ]);
  },
);
