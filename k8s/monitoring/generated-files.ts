import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { parse, stringify } from 'yaml';
import { packagePath } from '../../common/package-path.js';
import { usherDashboard } from './dashboard/dashboard.js';

export interface GeneratedFile {
  readonly path: string;
  readonly text: string;
}

async function componentFile(name: string, text: string): Promise<GeneratedFile> {
  const path = packagePath('k8s/components/monitoring', name);
  return { path, text: await format(text, { ...(await resolveConfig(path)), filepath: path }) };
}

/** Prometheus and promtool read a plain rule file, and the Prometheus Operator reads a resource. */
function prometheusRule(): string {
  const resource = {
    apiVersion: 'monitoring.coreos.com/v1',
    kind: 'PrometheusRule',
    metadata: { name: 'usher' },
    spec: parse(readFileSync(packagePath('k8s/monitoring/alerts.yaml'), 'utf8')) as unknown,
  };
  const header = '# Written by `make monitoring`, from k8s/monitoring/alerts.yaml.\n';
  return header + stringify(resource, { lineWidth: 0 });
}

/** The files of the monitoring component whose sources are in this folder. */
export function generatedFiles(): Promise<GeneratedFile[]> {
  return Promise.all([
    componentFile('dashboard.json', JSON.stringify(usherDashboard())),
    componentFile('prometheus-rule.yaml', prometheusRule()),
  ]);
}
