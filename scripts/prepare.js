// npm runs this after an install in a checkout, before it packs or installs from git, and at every `npx neapdb` in a
// checkout. That last only wants to run the command, so it builds nothing unless the command is missing.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const isOnlyRunning = process.env.npm_command === 'exec' && existsSync('dist/neapdb.js');
if (!isOnlyRunning) execSync('npm run build', { stdio: 'inherit' });
