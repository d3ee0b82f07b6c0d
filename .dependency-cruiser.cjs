/** Imports run server -> replication -> engine, through each one's index.ts, with no cycles. */
module.exports = {
  forbidden: [
    { name: 'engine-stands-alone', from: { path: '^engine/' }, to: { path: '^(replication|server|test)/' } },
    { name: 'replication-knows-no-sql', from: { path: '^replication/' }, to: { path: '^(server|test)/' } },
    { name: 'server-knows-no-tests', from: { path: '^server/' }, to: { path: '^test/' } },
    { name: 'engine-by-its-index', from: { pathNot: '^engine/' }, to: { path: '^engine/(?!index\\.ts$)' } },
    {
      name: 'replication-by-its-index',
      from: { pathNot: '^replication/' },
      to: { path: '^replication/(?!index\\.ts$)' },
    },
    { name: 'no-cycles', from: {}, to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } } },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
