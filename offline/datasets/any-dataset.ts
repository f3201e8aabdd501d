import type { SparkOptions } from '../engines/spark/options.js';
import { withSpark } from '../engines/spark/session.js';
import { type Dataset, type DatasetOptions, openDataset } from './open-dataset.js';
import type { ClusterDataset } from './spark/cluster-dataset.js';
import { openClusterDataset } from './spark/open-cluster-dataset.js';

export type AnyDataset = Dataset | ClusterDataset;

/** Opens a data set for some work: on a cluster if one is given, and else in DuckDB. */
export function withDataset<T>(
  source: string,
  options: DatasetOptions,
  cluster: SparkOptions | undefined,
  work: (dataset: AnyDataset) => Promise<T>,
): Promise<T> {
  const using = async (opening: Promise<AnyDataset>): Promise<T> => {
    const dataset = await opening;
    try {
      return await work(dataset);
    } finally {
      await dataset.close();
    }
  };
  if (!cluster) return using(openDataset(source, options));
  return withSpark(cluster, { ...options, data: source }, (spark) =>
    using(openClusterDataset(spark, source, options)),
  );
}
