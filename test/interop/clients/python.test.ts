/** Debian's PyMySQL, and its Django over mysqlclient. */
import { expect, test } from 'vitest';
import { besideTests, outputOf, startApplicationDatabase } from './application.js';

const { login } = await startApplicationDatabase();

function python(script: string, ...args: string[]): Promise<string> {
  return outputOf('/usr/bin/python3', ['-Xutf8', besideTests(`python/${script}`), String(login.port), ...args]);
}

const django = (...args: string[]) => python('django_project.py', ...args);

test('PyMySQL keeps each type, rolls back, and calls a procedure', async () => {
  expect(await python('pymysql_client.py')).toBe('2 rows\n');
});

test('Django migrates, inspects, queries, and migrates back', async () => {
  expect(await django('migrate')).toContain('Applying sessions.0001_initial... OK');
  const models = await django('inspectdb');
  expect(models).not.toContain('Unable to inspect');
  expect(models).toContain('username = models.CharField(unique=True, max_length=150)');
  expect(models).toContain("content_type = models.ForeignKey('DjangoContentType', models.DO_NOTHING)");
  expect(models).toContain("unique_together = (('user', 'group'),)");
  expect(await django('exercise')).toBe('Zoë 🦊 1 2024-01-01 1\n');
  expect(await django('migrate', 'contenttypes', 'zero')).toContain('Unapplying contenttypes.0001_initial... OK');
});
