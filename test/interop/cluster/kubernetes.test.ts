/** The manifests, as `kubectl kustomize` renders them. No real cluster is involved. */
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import type { V1Role } from '@kubernetes/client-node';
import { afterAll, beforeAll, expect, inject, onTestFailed, onTestFinished, test } from 'vitest';
import { parseAllDocuments, stringify } from 'yaml';
import { runCommand } from '../../support/command.js';
import { runProgram } from '../../support/programs.js';
import { createBucket } from '../../support/s3.js';
import { connect, rowsOf } from '../../support/server.js';
import { eventually } from '../../support/waiting.js';
import { Kubelet, type Manifest } from './kubelet.js';
import { hasLabels, KubernetesApi } from './kubernetes-api.js';

const api = new KubernetesApi();
const directory = await mkdtemp(join(tmpdir(), 'neapdb-k8s-'));
const kubeconfig = join(directory, 'kubeconfig');

beforeAll(() => api.listen(kubeconfig));
afterAll(async () => {
  api.close();
  await rm(directory, { recursive: true, force: true });
});

const parse = (yaml: string): Manifest[] => parseAllDocuments(yaml).map((document) => document.toJS());
const exampleSecrets = async () => parse(await readFile('k8s/base/secrets.example.yaml', 'utf8'));

async function render(folder: string): Promise<Manifest[]> {
  const { status, stdout, stderr } = await runProgram('kubectl', ['kustomize', folder], {
    env: { KUBECONFIG: kubeconfig },
  });
  expect(status, stderr).toBe(0);
  return parse(stdout);
}

async function validate(manifest: Manifest): Promise<void> {
  const models = await import(/* @vite-ignore */ `kubernetes-models/${manifest.apiVersion}/${manifest.kind}`);
  new models[manifest.kind](manifest).validate();
  // The schemas let a misspelt field through. The client's own models drop it.
  const { ObjectSerializer } = await import('@kubernetes/client-node/dist/gen/models/ObjectSerializer.js');
  const type = `V1${manifest.kind}`;
  expect(ObjectSerializer.serialize(ObjectSerializer.deserialize(manifest, type, ''), type, '')).toEqual(manifest);
}

test.each(['k8s/base', 'k8s/eks'])('%s fits the Kubernetes schemas', async (folder) => {
  const manifests = await render(folder);
  expect(manifests.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['StatefulSet', 'PodDisruptionBudget']));
  for (const manifest of [...manifests, ...(await exampleSecrets())]) await validate(manifest);
});

test('the validation catches a wrong type and a misspelt field', async () => {
  const service = (spec: object) => ({ apiVersion: 'v1', kind: 'Service', metadata: { name: 'a' }, spec }) as Manifest;
  await expect(validate(service({ ports: [{ port: 'mysql' }] }))).rejects.toThrow(/port/);
  await expect(validate(service({ selectors: { app: 'a' } }))).rejects.toThrow(/equal/);
});

/** The base under an overlay that names the bucket, and the example Secrets with the bucket's keys. */
async function deploy(): Promise<Kubelet> {
  const { endpoint, bucket, accessKey, secretKey } = await createBucket(inject('s3Endpoint'));
  const literals = [`NEAPDB_S3_ENDPOINT=${endpoint}`, `NEAPDB_S3_BUCKET=${bucket}`];
  const overlay = {
    resources: [relative(directory, resolve('k8s/base'))],
    configMapGenerator: [{ name: 'neapdb-bucket', namespace: 'neapdb', behavior: 'merge', literals }],
  };
  await writeFile(join(directory, 'kustomization.yaml'), stringify(overlay));
  const kubelet = new Kubelet(api, [...(await render(directory)), ...(await exampleSecrets())], directory, kubeconfig);
  const keys = { AWS_ACCESS_KEY_ID: accessKey, AWS_SECRET_ACCESS_KEY: secretKey };
  Object.assign(kubelet.find('Secret', 'neapdb-s3').stringData!, keys);
  api.rules = (kubelet.find('Role', 'neapdb-failover') as V1Role).rules!;
  onTestFailed(() => kubelet.processes.forEach(({ output }, name) => console.error(name, output)));
  onTestFinished(() => Promise.all([...kubelet.processes.values()].map((each) => each.stop())).then(() => {}));
  return kubelet;
}

test('the pods run as the manifests say, and the Services follow the primary', { timeout: 300_000 }, async () => {
  const kubelet = await deploy();
  const passwords = kubelet.find('Secret', 'neapdb-passwords').stringData!;
  const behind = (service: string) =>
    [...api.pods.values()].filter((pod) => hasLabels(pod, kubelet.find('Service', service).spec!.selector));
  const namesBehind = (service: string) =>
    behind(service)
      .map(({ metadata }) => metadata!.name!)
      .sort();
  const query = async (service: string, sql: string) => {
    const options = { host: behind(service)[0].status!.podIP, password: passwords.root, multipleStatements: true };
    const connection = await connect(3306, options);
    return rowsOf(connection, sql).finally(() => connection.destroy());
  };

  // Replicas that come up first are alive, but not ready.
  const replicas = ['replica-a', 'replica-b'].map((name) =>
    kubelet.start(kubelet.find('Deployment', 'neapdb-replica'), name),
  );
  for (const name of ['failover-a', 'failover-b']) kubelet.start(kubelet.find('Deployment', 'neapdb-failover'), name);
  await eventually('the startup probe', () => kubelet.passes(replicas[0], 'startupProbe'));
  expect(await kubelet.passes(replicas[0], 'livenessProbe')).toBe(true);
  expect(await kubelet.passes(replicas[0], 'readinessProbe')).toBe(false);

  const startFirst = () => kubelet.start(kubelet.find('StatefulSet', 'neapdb-primary'), 'neapdb-primary-0');
  for (const pod of [startFirst(), ...replicas])
    await eventually('readiness', () => kubelet.passes(pod, 'readinessProbe'));
  await eventually('the first label', () => behind('neapdb-primary').length > 0);
  expect(namesBehind('neapdb-primary')).toEqual(['neapdb-primary-0']);
  await query('neapdb-primary', 'CREATE DATABASE app; CREATE TABLE app.t (n INT); INSERT INTO app.t VALUES (1)');

  // Its machine dies, so the API goes on listing the pod.
  await kubelet.processes.get('neapdb-primary-0')!.stop();
  await eventually('the label to move', () => /^replica-.$/.test(namesBehind('neapdb-primary').join()));
  await query('neapdb-primary', 'INSERT INTO app.t VALUES (2)');
  expect(namesBehind('neapdb-replica')).toHaveLength(1);

  await kubelet.delete('neapdb-primary-0');
  startFirst();
  await eventually('the old primary to return', () => namesBehind('neapdb-replica').includes('neapdb-primary-0'));

  const asController = (...args: string[]) =>
    runCommand([...args, '--pod-selector=app=neapdb', '--namespace=neapdb', '--user=failover'], {
      KUBECONFIG: kubeconfig,
      NEAPDB_PASSWORD: passwords.failover,
    });
  expect(await asController('failover', '--switchover=neapdb-primary-0')).toMatchObject({ status: 0, stderr: '' });
  await eventually('the label to move back', () => namesBehind('neapdb-primary').join() === 'neapdb-primary-0');
  await eventually(
    'both replicas to be labelled',
    () => namesBehind('neapdb-replica').join() === 'replica-a,replica-b',
  );
  expect(await query('neapdb-primary', 'SELECT n, @@read_only FROM app.t ORDER BY n')).toEqual([
    [1, 0],
    [2, 0],
  ]);
  expect((await asController('status')).stdout).toMatch(/neapdb-primary-0 +\| primary/);

  expect(api.refused).toEqual([]);
  expect([...api.verbs].sort()).toEqual(api.rules.flatMap(({ verbs }) => verbs).sort());
  expect(await kubelet.processes.get('failover-a')!.stop('SIGTERM')).toBe(0);
});
