/** The OpenAPI document, and Swagger UI on it. The page loads nothing from elsewhere. */
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { allDatasets } from '../sql/datasets.js';
import { openApiDocument } from './document.js';

const DOCUMENT = '/api/v1/openapi.json';
const PAGE = '/swagger-ui';
const ASSETS = { 'swagger-ui-bundle.js': 'text/javascript', 'swagger-ui.css': 'text/css' };

/** Which tables the document has depends on who asks, so it is loaded again when that changes. */
const HTML = `<!doctype html>
<html lang="en">
<meta charset="utf-8"><title>neapdb</title><link rel="icon" href="data:,">
<link rel="stylesheet" href="${PAGE}/swagger-ui.css">
<div id="page"></div>
<script src="${PAGE}/swagger-ui-bundle.js"></script>
<script>
const secret = () => ['token', 'key'].map((name) => ui.authSelectors.authorized().getIn([name, 'value'])).find(Boolean);
const reloading = (action) => (...given) => {
  action(...given);
  const headers = secret() ? { authorization: 'Bearer ' + secret() } : {};
  fetch('${DOCUMENT}', { headers }).then(async (answer) => answer.ok && ui.specActions.updateSpec(await answer.text()));
};
const plugins = [() => ({ statePlugins: { auth: { wrapActions: { authorize: reloading, logout: reloading } } } })];
const ui = SwaggerUIBundle({ url: '${DOCUMENT}', dom_id: '#page', validatorUrl: null, plugins });
</script>`;

export function openApiRoutes(app: FastifyInstance): void {
  const isOpen = { config: { credentials: 'optional' } } as const;
  const folder = join(dirname(createRequire(import.meta.url).resolve('@fastify/swagger-ui')), 'static');

  for (const path of [DOCUMENT, '/api-docs/openapi.json', '/openapi.json']) {
    app.get(path, isOpen, async ({ caller }) => openApiDocument(caller ? await allDatasets(caller.runner) : []));
  }
  for (const path of [PAGE, '/docs'])
    app.get(path, isOpen, (_request, reply) => reply.type('text/html; charset=utf-8').send(HTML));
  for (const [name, type] of Object.entries(ASSETS)) {
    app.get(`${PAGE}/${name}`, isOpen, async (_request, reply) =>
      reply.type(`${type}; charset=utf-8`).send(await readFile(join(folder, name))),
    );
  }
}
