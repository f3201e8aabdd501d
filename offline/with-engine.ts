import { InputError } from '../common/input-error.js';
import { isS3Place } from '../common/s3-place.js';
import { type DatasetOptions, openDataset } from './datasets/open-dataset.js';
import type { Engine } from './engine.js';
import { isClusterPlace, type SparkOptions } from './engines/spark/options.js';
import type { SparkJob } from './engines/spark/session.js';
import { DuckDbReports } from './reports/engines/duckdb-reports.js';
import type { ReportEngine } from './reports/engines/report-engine.js';

// The modules of training, of converting and of Spark are loaded on demand, since a report should start at once.
export const duckDbEngine: Engine = {
  name: 'duckdb',
  async blobsAt(place) {
    if (isClusterPlace(place) && !isS3Place(place))
      throw new InputError(`Only Spark can write to ${place}.`);
    return (await import('../models/store/open-blobs.js')).openBlobs(place);
  },
  async openForTraining(source, options) {
    const { DuckDbSource } = await import('./train/duckdb/duckdb-source.js');
    return new DuckDbSource(await openDataset(source, options));
  },
  openForReports: async (source, options) => new DuckDbReports(await openDataset(source, options)),
  convert: async (...given) =>
    (await import('./convert/convert-dataset.js')).convertDataset(...given),
};

/** Does some work on a cluster if one is given, and else on this machine. */
export async function withEngine<T>(
  cluster: SparkOptions | undefined,
  job: SparkJob,
  work: (engine: Engine) => Promise<T>,
): Promise<T> {
  if (!cluster) return work(duckDbEngine);
  const [{ Spark }, { sparkEngine }] = await Promise.all([
    import('./engines/spark/session.js'),
    import('./spark-engine.js'),
  ]);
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
