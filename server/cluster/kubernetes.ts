/**
 * The nodes as pods. Services choose pods by their `role` label, so to move that label is to move the clients.
 *
 * Labels follow what the nodes say of themselves, and decide nothing: a write that a stale label sends to the wrong pod
 * is refused there, and the next check mends the label.
 */
import {
  ApiException,
  type ConfigurationOptions,
  CoreV1Api,
  KubeConfig,
  Observable,
  type ObservableMiddleware,
  PatchStrategy,
  setHeaderOptions,
  type V1Pod,
} from '@kubernetes/client-node';
import type { Logger } from '../../engine/index.js';
import type { Member } from '../../replication/index.js';
import { OptionError } from '../options/types.js';
import { type Address, printAddress } from './address.js';
import type { Discovery } from './discovery.js';
import { type Login, RemoteNode } from './remote-node.js';

const ROLE_LABEL = 'role';
const PORT_NAME = 'mysql';
const DEFAULT_PORT = 3306;
/** The context that the library makes up when it finds no configuration. */
const GUESSED_CONTEXT = 'loaded-context';

export interface PodSearch {
  readonly selector: string;
  /** By default, that of the controller's own pod or of the current context. */
  readonly namespace: string | undefined;
}

interface Pod {
  readonly node: RemoteNode;
  readonly uid: string | undefined;
  label: string | undefined;
}

export class KubernetesPods implements Discovery {
  private readonly api: CoreV1Api;
  private readonly namespace: string;
  /** By name and address, since a StatefulSet's pod comes back under the same name. */
  private pods = new Map<string, Pod>();

  constructor(
    private readonly search: PodSearch,
    private readonly login: Login,
    private readonly logger: Logger,
  ) {
    const config = loadConfig();
    this.api = config.makeApiClient(CoreV1Api);
    this.namespace = search.namespace ?? config.getContextObject(config.getCurrentContext())?.namespace ?? 'default';
  }

  async members(signal: AbortSignal): Promise<readonly RemoteNode[]> {
    const request = { namespace: this.namespace, labelSelector: this.search.selector };
    const { items } = await this.api.listNamespacedPod(request, abortedBy(signal)).catch(throwBriefly);
    const found = new Map<string, Pod>();
    for (const item of items) {
      const { name, uid, labels } = item.metadata ?? {};
      const address = addressOf(item);
      if (!name || !address) continue;
      const key = `${name} ${printAddress(address)}`;
      const node = this.pods.get(key)?.node ?? new RemoteNode(name, address, this.login, this.logger);
      found.set(key, { node, uid, label: labels?.[ROLE_LABEL] });
    }
    for (const [key, { node }] of this.pods) if (!found.has(key)) node.close();
    this.pods = found;
    return [...found.values()].map(({ node }) => node);
  }

  async route(primary: Member, signal: AbortSignal): Promise<void> {
    await Promise.all([...this.pods.values()].map((pod) => this.relabel(pod, wantedLabel(pod, primary), signal)));
  }

  close(): void {
    for (const { node } of this.pods.values()) node.close();
  }

  private async relabel(pod: Pod, label: string | undefined, signal: AbortSignal): Promise<void> {
    if (label === pod.label) return;
    const { name } = pod.node;
    // With the uid, the API refuses the patch if the name has passed to a new pod since our list.
    const body = { metadata: { uid: pod.uid, labels: { [ROLE_LABEL]: label ?? null } } };
    const options = setHeaderOptions('Content-Type', PatchStrategy.MergePatch, abortedBy(signal));
    await this.api.patchNamespacedPod({ namespace: this.namespace, name, body }, options).catch(throwBriefly);
    pod.label = label;
    this.logger.info({ node: name }, label ? `Labelled ${ROLE_LABEL}=${label}` : `Removed the label ${ROLE_LABEL}`);
  }
}

function loadConfig(): KubeConfig {
  const config = new KubeConfig();
  config.loadFromDefault();
  if (config.getCurrentContext() === GUESSED_CONTEXT || !config.getCurrentCluster()) {
    throw new OptionError('--pod-selector works in a pod with a service account, or with a kubeconfig file');
  }
  return config;
}

/** A pod that is being deleted is in no Service, and must not be promoted. */
function addressOf({ metadata, spec, status }: V1Pod): Address | undefined {
  if (metadata?.deletionTimestamp || status?.phase !== 'Running' || !status.podIP) return undefined;
  const named = spec?.containers.flatMap(({ ports = [] }) => ports).find(({ name }) => name === PORT_NAME);
  return { host: status.podIP, port: named?.containerPort ?? DEFAULT_PORT };
}

/** A former primary gets no clients at all until it says that it is a replica. */
function wantedLabel({ node, label }: Pod, primary: Member): string | undefined {
  if (node === primary) return 'primary';
  if (node.role === 'replica') return 'replica';
  return label === 'primary' ? undefined : label;
}

function abortedBy(signal: AbortSignal): ConfigurationOptions<ObservableMiddleware> {
  const middleware: ObservableMiddleware = {
    pre(request) {
      request.setSignal(signal);
      return new Observable(Promise.resolve(request));
    },
    post: (response) => new Observable(Promise.resolve(response)),
  };
  return { middleware: [middleware], middlewareMergeStrategy: 'append' };
}

/** The library's message spans lines, and lists every header. */
function throwBriefly(error: unknown): never {
  throw error instanceof ApiException
    ? new Error(`The Kubernetes API answers ${error.code}: ${String(error.body)}`)
    : error;
}
