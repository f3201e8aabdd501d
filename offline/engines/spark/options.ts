/** How to reach a cluster. Spark's own configuration settles whatever is not given. */
export interface SparkOptions {
  /** Such as `local[*]`, `spark://host:7077`, `yarn` or `k8s://https://host`. */
  readonly master?: string;
  /** Passed to `spark-submit`, each as `--conf KEY=VALUE`. */
  readonly conf?: readonly string[];
}

export const METASTORE_PREFIX = 'catalog:';

/** Whether this names a place that only Spark reaches. */
export function isClusterPlace(place: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(place) || place.startsWith(METASTORE_PREFIX);
}
