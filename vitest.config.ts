import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
    // Node loads the source itself, through tsx and its cache, which is several times faster than Vitest's own loader.
    server: { deps: { external: [/^(?!.*\/test\/).*\/(engine|replication|server)\/.*\.ts$/] } },
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    poolOptions: { forks: { execArgv: ['--import', new URL('test/support/typescript.js', import.meta.url).href] } },
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/interop/**', '**/node_modules/**'] },
      },
      {
        extends: true,
        test: {
          name: 'interop',
          include: ['test/interop/**/*.test.ts'],
          exclude: ['test/interop/{clients,package}/**'],
          globalSetup: 'test/support/ceph-setup.ts',
        },
      },
      { extends: true, test: { name: 'clients', include: ['test/interop/clients/*.test.ts'] } },
      { extends: true, test: { name: 'package', include: ['test/interop/package/*.test.ts'] } },
    ],
  },
});
