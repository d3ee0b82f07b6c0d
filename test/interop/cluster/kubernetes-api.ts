/** A stand-in for the Kubernetes API: it lists and patches pods, for one token, as far as the given RBAC rules allow. */
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { V1Pod, V1PolicyRule } from '@kubernetes/client-node';

const TOKEN = 'the-service-account-token';

type Labels = Record<string, string>;

export function hasLabels({ metadata }: V1Pod, selector: Labels): boolean {
  return Object.entries(selector).every(([name, value]) => metadata?.labels?.[name] === value);
}

export class KubernetesApi {
  readonly pods = new Map<string, V1Pod>();
  rules: readonly V1PolicyRule[] = [];
  /** The verbs that were used and allowed. */
  readonly verbs = new Set<string>();
  readonly refused: string[] = [];
  private readonly server = createServer((request, response) => {
    void this.answer(request).then(([status, body]) =>
      response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body)),
    );
  });

  /** Writes a kubeconfig file that leads here. */
  async listen(kubeconfig: string): Promise<void> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const server = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    const config = {
      apiVersion: 'v1',
      kind: 'Config',
      // The client takes plain HTTP only with this flag.
      clusters: [{ name: 'local', cluster: { server, 'insecure-skip-tls-verify': true } }],
      users: [{ name: 'controller', user: { token: TOKEN } }],
      contexts: [{ name: 'local', context: { cluster: 'local', user: 'controller' } }],
      'current-context': 'local',
    };
    await writeFile(kubeconfig, JSON.stringify(config));
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(request: IncomingMessage): Promise<[status: number, body: object]> {
    const { pathname, searchParams } = new URL(request.url!, 'http://127.0.0.1');
    const [, namespace, name] = /^\/api\/v1\/namespaces\/([^/]+)\/pods(?:\/([^/]+))?$/.exec(pathname) ?? [];
    if (!namespace) return [404, { message: 'not found' }];
    const verb = request.method === 'GET' ? (name ? 'get' : 'list') : request.method!.toLowerCase();
    const isGranted = this.rules.some(({ resources, verbs }) => resources?.includes('pods') && verbs.includes(verb));
    if (!isGranted || request.headers.authorization !== `Bearer ${TOKEN}`) {
      this.refused.push(`${verb} ${pathname}`);
      return [403, { message: 'forbidden' }];
    }
    this.verbs.add(verb);
    const pods = [...this.pods.values()].filter(({ metadata }) => metadata?.namespace === namespace);
    if (verb === 'patch')
      return this.patch(
        pods.find(({ metadata }) => metadata?.name === name),
        request,
      );
    const selector = Object.fromEntries(
      searchParams
        .get('labelSelector')!
        .split(',')
        .map((pair) => pair.split('=')),
    );
    return [200, { apiVersion: 'v1', kind: 'PodList', items: pods.filter((pod) => hasLabels(pod, selector)) }];
  }

  private async patch(pod: V1Pod | undefined, request: IncomingMessage): Promise<[number, object]> {
    if (!pod) return [404, { message: 'not found' }];
    if (request.headers['content-type'] !== 'application/merge-patch+json')
      return [415, { message: 'not a merge patch' }];
    const { metadata } = (await json(request)) as { metadata: { uid?: string; labels: Record<string, string | null> } };
    if (metadata.uid && metadata.uid !== pod.metadata!.uid) return [422, { message: 'metadata.uid is immutable' }];
    const merged = Object.entries({ ...pod.metadata!.labels, ...metadata.labels });
    pod.metadata!.labels = Object.fromEntries(merged.filter(([, value]) => value !== null)) as Labels;
    return [200, pod];
  }
}
