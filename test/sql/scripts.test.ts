import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestServer, type TestServer } from '../support/server.js';
import { SCRIPT_DIRECTORY, ScriptPlayer } from '../support/sql-script-player.js';
import { parseScript } from '../support/sql-script.js';

const scripts = readdirSync(SCRIPT_DIRECTORY, { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.sql'),
);

let server: TestServer;
beforeAll(async () => {
  server = await startTestServer({ sync_mode: 'none' });
});
afterAll(() => server.close());

test.for(scripts.sort())('%s', async (name, { onTestFinished }) => {
  const path = join(SCRIPT_DIRECTORY, name);
  const player = new ScriptPlayer(path, { port: server.port, collation: 'utf8mb4_0900_ai_ci' });
  onTestFinished(() => player.close());
  const faults: string[] = [];
  for (const block of parseScript(readFileSync(path, 'utf8'))) {
    if (!block.sql) continue;
    const answer = await player.play(block);
    const isRight = block.expected === undefined ? !/^error \w+ \(/.test(answer) : answer === block.expected;
    if (isRight) continue;
    faults.push(`${name}:${block.line}\n${block.sql}\n-- expected\n${block.expected ?? 'success'}\n-- got\n${answer}`);
  }
  expect(faults.length, `\n${faults.join('\n\n')}\n\nwrong answers`).toBe(0);
});
