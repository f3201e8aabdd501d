import type { IConfigMap, IEnvVar, IPodTemplateSpec } from 'kubernetes-models/v1';
import type { Container } from './start-container.js';

interface Cluster {
  readonly configMaps: readonly IConfigMap[];
  /** Keys and values, by the Secret's name. */
  readonly secrets: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

/** A pod's one container, with its variables resolved as a kubelet would. */
export function podContainer(pod: IPodTemplateSpec, cluster: Cluster): Container {
  const { containers, securityContext: { runAsUser, runAsGroup } = {} } = pod.spec!;
  const [{ args, env = [], envFrom = [], volumeMounts = [] }] = containers;
  const settings = envFrom.map(
    ({ configMapRef }) =>
      cluster.configMaps.find(({ metadata }) => metadata!.name === configMapRef!.name)!.data,
  );
  return {
    args,
    env: Object.assign({}, ...settings, ...env.map((variable) => resolved(variable, cluster))),
    writable: volumeMounts.filter(({ readOnly }) => !readOnly).map(({ mountPath }) => mountPath),
    user: `${runAsUser}:${runAsGroup}`,
  };
}

function resolved({ name, value, valueFrom }: IEnvVar, { secrets, configMaps }: Cluster) {
  if (!valueFrom) return { [name]: value };
  const { name: map, key: setting } = valueFrom.configMapKeyRef ?? {};
  if (setting)
    return { [name]: configMaps.find(({ metadata }) => metadata!.name === map)!.data![setting] };
  const { name: secret, key, optional } = valueFrom.secretKeyRef!;
  const found = secrets[secret!]?.[key];
  if (found === undefined && !optional) throw new Error(`The Secret ${secret} has no ${key}.`);
  return found === undefined ? {} : { [name]: found };
}
