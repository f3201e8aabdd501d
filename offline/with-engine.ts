import { InputError } from '../common/input-error.js';
import { FolderBlobs } from '../models/store/folder-blobs.js';
import { convertDataset } from './convert/convert-dataset.js';
import { type ClusterConvertOptions, convertOnCluster } from './convert/convert-on-cluster.js';
import type { ConvertedManifest } from './datasets/converted/manifest.js';
import { type DatasetOptions, openDataset } from './datasets/open-dataset.js';
import { openClusterDataset } from './datasets/spark/open-cluster-dataset.js';
import { localPathOf, uriOf } from './engines/spark/files.js';
import { HadoopBlobs } from './engines/spark/hadoop-blobs.js';
import { isClusterPlace, type SparkOptions } from './engines/spark/options.js';
import { Spark, type SparkJob } from './engines/spark/session.js';
import { DuckDbReports } from './reports/engines/duckdb-reports.js';
import type { ReportEngine } from './reports/engines/report-engine.js';
import { SparkReports } from './reports/engines/spark-reports.js';
import type { TrainingEngine } from './train/training-engine.js';

/** All that DuckDB and Spark do differently. Only `withEngine` knows which of them runs. */
export interface Engine extends TrainingEngine {
  openForReports(source: string, options: DatasetOptions): Promise<ReportEngine>;
  convert(source: string, out: string, options: ClusterConvertOptions): Promise<ConvertedManifest>;
}

// Training's modules are loaded on demand, since a report should start at once.
export const duckDbEngine: Engine = {
  name: 'duckdb',
  blobsAt(place) {
    if (isClusterPlace(place)) throw new InputError(`Only Spark can write to ${place}.`);
    return new FolderBlobs(place);
  },
  async openForTraining(source, options) {
    const { DuckDbSource } = await import('./train/duckdb/duckdb-source.js');
    return new DuckDbSource(await openDataset(source, options));
  },
  openForReports: async (source, options) => new DuckDbReports(await openDataset(source, options)),
  convert: convertDataset,
};

export function sparkEngine(spark: Spark): Engine {
  return {
    name: 'spark',
    blobsAt(place) {
      const path = localPathOf(place);
      return path ? new FolderBlobs(path) : new HadoopBlobs(spark.files, uriOf(place));
    },
    async openForTraining(source, options) {
      const { SparkSource } = await import('./train/spark/spark-source.js');
      return new SparkSource(
        await openClusterDataset(spark, source, { ...options, withRowPlaces: true }),
      );
    },
    openForReports: async (source, options) =>
      new SparkReports(await openClusterDataset(spark, source, options)),
    convert: (source, out, options) => convertOnCluster(spark, source, out, options),
  };
}

/** Does some work on a cluster if one is given, and else on this machine. */
export async function withEngine<T>(
  cluster: SparkOptions | undefined,
  job: SparkJob,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  if (!cluster) return work(duckDbEngine);
  const spark = await Spark.start(cluster, job);
  return work(sparkEngine(spark)).finally(() => spark.close());
}

/** Opens a data set for reports, and closes it whatever happens. */
export function withReports<T>(
  cluster: SparkOptions | undefined,
  data: string,
  options: DatasetOptions,
  work: (reports: ReportEngine) => Promise<T>,
): Promise<T> {
  return withEngine(cluster, { ...options, data }, async (engine) => {
    const reports = await engine.openForReports(data, { ...options, inPlace: true });
    return work(reports).finally(() => reports.dataset.close());
  });
}
