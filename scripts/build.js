// Bundles the source into dist/. Loading some 500 modules one by one would take most of a server's start.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';

rmSync('dist', { recursive: true, force: true });
await build({
  // They lie side by side, because threads are started by their names.
  entryPoints: {
    neapdb: 'server/cli/main.ts',
    server: 'server/index.ts',
    engine: 'engine/embedded/index.ts',
    worker: 'engine/host/worker.ts',
    'sender-thread': 'server/protocol/sending/sender-thread.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  sourcemap: 'linked',
  sourcesContent: false,
  logLevel: 'warning',
});

// Its types name nothing else, so the rest of the server needs no declarations.
writeFileSync('dist/server.d.ts', ts.transpileDeclaration(readFileSync('server/index.ts', 'utf8'), {}).outputText);
