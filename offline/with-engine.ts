import { InputError } from '../common/input-error.js';
import { isS3Place } from '../common/s3-place.js';
import { type LogReading } from '../models/ratings/log-position.js';
import { makeCurrent } from './datasets/current-data.js';
import { LogState } from './datasets/log/log-state.js';
import { type DatasetOptions, openDataset } from './datasets/open-dataset.js';
import type { Engine } from './engine.js';
import { isClusterPlace, type SparkOptions } from './engines/spark/options.js';
import type { SparkJob } from './engines/spark/session.js';
import { DuckDbReports } from './reports/engines/duckdb-reports.js';
import type { ReportEngine } from './reports/engines/report-engine.js';

// The modules of training, of converting and of Spark are loaded on demand, since a report should start at once.
export const duckDbEngine: Engine = {
  name: 'duckdb',
  isInMemory: true,
  async blobsAt(place) {
    if (isClusterPlace(place) && !isS3Place(place))
      throw new InputError(`Only Spark can write to ${place}.`);
    return (await import('../models/store/open-blobs.js')).openBlobs(place, { isWriter: true });
  },
  async openForTraining(source, options) {
    const { DuckDbSource } = await import('./train/duckdb-source.js');
    return new DuckDbSource(await openDataset(source, options), options.threads);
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

interface ReportOptions extends DatasetOptions {
  readonly log?: LogReading;
  /** By default, that of the log's last training, or else the usual one. */
  readonly likeAbove?: number;
}

/** Opens a data set for reports, with a log over it if one is given, and closes it whatever happens. */
export async function withReports<T>(
  cluster: SparkOptions | undefined,
  data: string,
  { log: given, likeAbove, ...options }: ReportOptions,
  work: (reports: ReportEngine) => Promise<T>,
): Promise<T> {
  const log = await LogState.read(given);
  // A log changes the tables, so they must be whole, and cannot stay in their files.
  const reading = given ? { ...options, uses: undefined } : { ...options, inPlace: true };
  return withEngine(cluster, { ...options, data }, async (engine) => {
    const reports = await engine.openForReports(data, reading);
    try {
      // Few reports count likes, so the scale's warning about them does not apply.
      if (given) await makeCurrent(reports.dataset, log, {}, () => undefined);
      reports.dataset.likeAbove = likeAbove ?? log.fingerprint?.likeAbove;
      // A converted data set has these for the usual threshold.
      if (likeAbove !== undefined || given) reports.dataset.discard('profile_norms');
      return await work(reports);
    } finally {
      await reports.dataset.close();
    }
  });
}
