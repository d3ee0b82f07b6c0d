/**
 * Runs a pod template as a process, with the template's own arguments and environment. A loopback address stands for
 * the pod's network, and a folder for each of its volumes.
 */
import assert from 'node:assert/strict';
import { randomInt, randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { V1Container, V1EnvVar, V1Pod, V1PodTemplateSpec } from '@kubernetes/client-node';
import { RunningCommand } from '../../support/command.js';
import type { KubernetesApi } from './kubernetes-api.js';

export interface Manifest {
  readonly apiVersion: string;
  readonly kind: string;
  readonly metadata: { readonly name: string; readonly namespace?: string };
  readonly data?: Record<string, string>;
  readonly stringData?: Record<string, string>;
  readonly spec?: { readonly template: V1PodTemplateSpec; readonly selector: Record<string, string> };
}

export class Kubelet {
  readonly processes = new Map<string, RunningCommand>();
  private readonly subnet = `127.${randomInt(16, 250)}.${randomInt(250)}`;
  private podCount = 0;

  constructor(
    private readonly api: KubernetesApi,
    private readonly manifests: readonly Manifest[],
    private readonly directory: string,
    private readonly kubeconfig: string,
  ) {}

  find(kind: string, name: string | undefined): Manifest {
    const found = this.manifests.find((manifest) => manifest.kind === kind && manifest.metadata.name === name);
    return found ?? assert.fail(`There is no ${kind} ${name}`);
  }

  /** A pod of the same name gets the same folders, as with a StatefulSet, but a new address. */
  start({ metadata, spec }: Manifest, name: string): V1Pod {
    const { template } = spec!;
    const pod: V1Pod = {
      metadata: { name, uid: randomUUID(), namespace: metadata.namespace, labels: { ...template.metadata?.labels } },
      spec: template.spec,
      status: { phase: 'Running', podIP: `${this.subnet}.${++this.podCount}` },
    };
    const [container] = template.spec!.containers;
    const env = this.environment(container, pod);
    if (container.args![0] === 'serve') assert.match(env.NEAPDB_S3_ENDPOINT, /^http:\/\/127\./);
    const expanded = container.args!.map((arg) =>
      arg.replace(/\$\((\w+)\)/g, (whole, key: string) => env[key] ?? whole),
    );
    const args = this.mount(container, pod, expanded);
    // The image listens on all addresses, and this is the only one that the pod has.
    this.processes.set(
      name,
      new RunningCommand(args, { ...env, NEAPDB_HOST: pod.status!.podIP, KUBECONFIG: this.kubeconfig }),
    );
    this.api.pods.set(name, pod);
    return pod;
  }

  async delete(name: string): Promise<void> {
    this.api.pods.delete(name);
    await this.processes.get(name)?.stop();
  }

  async passes({ spec, status }: V1Pod, probe: 'startupProbe' | 'livenessProbe' | 'readinessProbe'): Promise<boolean> {
    const [container] = spec!.containers;
    const { path, port } = container[probe]!.httpGet!;
    const { containerPort } = container.ports!.find(({ name }) => name === port)!;
    return fetch(`http://${status!.podIP}:${containerPort}${path}`).then(
      ({ ok }) => ok,
      () => false,
    );
  }

  private environment({ envFrom = [], env = [] }: V1Container, pod: V1Pod): Record<string, string> {
    const imported = envFrom.map(({ configMapRef, secretRef }) =>
      configMapRef ? this.find('ConfigMap', configMapRef.name).data : this.find('Secret', secretRef?.name).stringData,
    );
    return Object.assign({}, ...imported, ...env.map((variable) => ({ [variable.name]: this.valueOf(variable, pod) })));
  }

  private valueOf({ value, valueFrom }: V1EnvVar, { metadata, status }: V1Pod): string | undefined {
    const { fieldRef, secretKeyRef } = valueFrom ?? {};
    if (secretKeyRef) return this.find('Secret', secretKeyRef.name).stringData![secretKeyRef.key];
    const fields = {
      'metadata.name': metadata?.name,
      'metadata.namespace': metadata?.namespace,
      'status.podIP': status?.podIP,
    };
    return fieldRef ? fields[fieldRef.fieldPath] : value;
  }

  /** Returns the arguments, with each path under a mount moved to its folder. */
  private mount({ volumeMounts = [] }: V1Container, { metadata, spec }: V1Pod, args: string[]): string[] {
    for (const { name, mountPath } of volumeMounts) {
      const folder = join(this.directory, metadata!.name!, name);
      mkdirSync(folder, { recursive: true });
      const configMap = spec!.volumes?.find((volume) => volume.name === name)?.configMap;
      const files = configMap ? this.find('ConfigMap', configMap.name).data! : {};
      for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
      args = args.map((arg) => arg.replace(`=${mountPath}`, `=${folder}`));
    }
    return args;
  }
}
