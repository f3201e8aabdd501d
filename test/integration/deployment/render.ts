import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { IDeployment } from 'kubernetes-models/apps/v1';
import type { ICronJob, IJob } from 'kubernetes-models/batch/v1';
import type { IConfigMap } from 'kubernetes-models/v1';
import { parseAllDocuments, stringify } from 'yaml';
import { packagePath } from '../../../common/package-path.js';
import { scratch } from '../../support/scratch.js';
import { run } from '../components/run.js';

export interface Resource {
  readonly apiVersion: string;
  readonly kind: string;
  readonly metadata: { readonly name: string; readonly labels?: Record<string, string> };
}

/** What kustomize makes of a folder. */
export async function render(folder: string) {
  const text = await run(['kustomize', 'build', folder]);
  const resources = parseAllDocuments(text).map((document) => document.toJS() as Resource);
  const all = <T>(kind: string) => resources.filter((each) => each.kind === kind) as T[];
  const nightly = (name: string) =>
    all<ICronJob>('CronJob').find(({ metadata }) => metadata!.name === name)?.spec!.jobTemplate
      .spec!.template;
  return {
    resources,
    all,
    configMaps: all<IConfigMap>('ConfigMap'),
    service: all<IDeployment>('Deployment')[0].spec!.template,
    firstTraining: all<IJob>('Job')[0].spec!.template,
    nightlyTraining: nightly('usher-nightly-training')!,
    compaction: nightly('usher-log-compaction'),
    backup: nightly('usher-log-backup'),
  };
}

export type Rendered = Awaited<ReturnType<typeof render>>;

/** The folder of an operator's own overlay: the base, with these components. */
export function overlayWith(components: readonly string[]) {
  const folder = scratch({
    'own/kustomization.yaml': stringify({
      resources: ['../base'],
      components: components.map((name) => `../components/${name}`),
    }),
  });
  cpSync(packagePath('k8s'), folder, { recursive: true });
  return join(folder, 'own');
}
