import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { silentLogger } from '../../../engine/index.js';
import { KubernetesPods } from '../../../server/cluster/kubernetes.js';
import { KubernetesApi } from '../../interop/cluster/kubernetes-api.js';
import { temporaryDirectory } from '../../replication/fixture.js';

test('a pod that has taken the name of the primary does not get its label', async () => {
  const api = new KubernetesApi();
  const kubeconfig = join(await temporaryDirectory(), 'kubeconfig');
  await api.listen(kubeconfig);
  onTestFinished(() => api.close());
  vi.stubEnv('KUBECONFIG', kubeconfig);
  api.rules = [{ resources: ['pods'], verbs: ['list', 'patch'] }];
  const start = (uid: string) =>
    api.pods.set('db-0', {
      metadata: { name: 'db-0', namespace: 'db', uid, labels: { app: 'db' } },
      status: { phase: 'Running', podIP: '127.0.0.1' },
    });
  const pods = new KubernetesPods(
    { selector: 'app=db', namespace: 'db' },
    { user: 'failover', password: '' },
    silentLogger,
  );
  onTestFinished(() => pods.close());
  const { signal } = new AbortController();

  start('first');
  const [listed] = await pods.members(signal);
  start('second');
  await expect(pods.route(listed, signal)).rejects.toThrow('422');
  await pods.route((await pods.members(signal))[0], signal);
  expect(api.pods.get('db-0')?.metadata?.labels).toEqual({ app: 'db', role: 'primary' });
});
