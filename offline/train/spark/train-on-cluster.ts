import { range } from '../../../models/arrays.js';
import { TagVectors } from '../../../models/audience/tag-vectors.js';
import { InputError } from '../../../common/input-error.js';
import type { Manifest, ModelSummary } from '../../../models/store/manifest.js';
import { writeParts } from '../../../models/store/parts.js';
import type { TrainedModel } from '../../../models/trained-model.js';
import { warnIfNoRatedMovieIsListed } from '../../datasets/read-training-data.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { openClusterDataset } from '../../datasets/spark/open-cluster-dataset.js';
import type { Spark } from '../../engines/spark/session.js';
import { type Progress, silentProgress, timedProgress } from '../../../common/progress.js';
import { buildAudience } from '../audience/audience.js';
import { buildCatalogue } from '../content/catalogue.js';
import { buildKeywordBuckets } from '../content/keyword-buckets.js';
import { type LoggedRatings, readLog } from '../inputs/logged-ratings.js';
import { parseSettings, type TrainSettings } from '../settings.js';
import { storeReports } from '../stored-reports.js';
import { type Fitted, summaryOf } from '../summary.js';
import { buildTagVectors } from '../content/tag-vectors.js';
import type { TrainOptions } from '../train-model.js';
import { assembleUsers } from './assemble-users.js';
import { downloadCatalogue, numberRatings, readOnCluster } from './cluster-inputs.js';
import { openStore } from './cluster-store.js';
import { fitMovieSides } from './fit-movie-sides.js';
import { movieTotals } from './movie-passes.js';
import { profileNormsOnCluster } from './profile-norms.js';

/** The model counts its ratings in 32 bits. */
const MOST_RATINGS = 2 ** 32 - 1;

/** As `trainModel`, with the passes over the ratings on a cluster. */
export async function trainOnCluster(spark: Spark, options: TrainOptions): Promise<Manifest> {
  const settings = parseSettings({ ...options, engine: 'spark' });
  const store = await openStore(spark.files, options.out);
  const { progress, timings } = timedProgress(options.progress ?? silentProgress);
  const { skipBadRows, columns, logPages } = options;
  const logged = logPages && (await progress.stage('reading the log', () => readLog(logPages)));
  const reading = { skipBadRows, columns, threads: settings.threads, progress };
  const dataset = await openClusterDataset(spark, options.data, reading);
  try {
    return await store.publish(async (folder): Promise<ModelSummary> => {
      const fitted = await writeModel(dataset, folder, settings, progress, logged);
      return summaryOf(fitted, options.data, settings, timings, logged?.end);
    }, settings.keep);
  } finally {
    await dataset.close();
  }
}

async function writeModel(
  dataset: ClusterDataset,
  folder: string,
  settings: TrainSettings,
  progress: Progress,
  logged?: LoggedRatings,
): Promise<Fitted> {
  const { spark } = dataset;
  const onCluster = spark.following(progress);
  const scale = await onCluster.stage('reading files', () =>
    readOnCluster(dataset, settings, logged),
  );
  const reports =
    settings.reports &&
    (await onCluster.stage('reports', (advance) => storeReports(dataset, advance)));
  const data = await onCluster.stage('catalogue and ratings', async () => {
    await numberRatings(dataset);
    return downloadCatalogue(dataset);
  });
  const { userIds, movieIds } = data;
  const frame = { userIds, movieIds, scale };
  const totals = await onCluster.stage('averages and baseline', () =>
    movieTotals(spark, movieIds.length, scale),
  );
  const { movieCounts, movieSums, mean, deviations, ratingCount } = totals;
  if (ratingCount > MOST_RATINGS) {
    throw new InputError(
      `${dataset.name} has ${ratingCount} ratings, and a model holds ${MOST_RATINGS}.`,
    );
  }
  warnIfNoRatedMovieIsListed(
    dataset,
    data.movies,
    range(movieIds.length).filter((movie) => movieCounts[movie] > 0),
  );
  const vectors = await progress.stage('tag vectors', () => buildTagVectors(data, movieCounts));
  const tagVectors = new TagVectors(vectors, frame);
  const norms = await onCluster.stage('user profiles', () =>
    profileNormsOnCluster(spark, vectors, scale, userIds.length),
  );
  const { tuning, ...sides } = await fitMovieSides(spark, frame, totals, settings, progress);

  const hasTimes = (await spark.number('SELECT count(time) FROM numbered_ratings')) > 0;
  const assembly = {
    ...sides,
    folder,
    userCount: userIds.length,
    ratingCount,
    hasTimes,
    scale,
    tagVectors,
  };
  const { rated, likes } = await progress.stage('assembling users', (advance) =>
    assembleUsers(spark, assembly, settings, advance),
  );
  await spark.run('CLEAR CACHE');

  const profiles = { ...likes, norms };
  const { parts, recalls } = await buildAudience(
    { tagVectors, profiles, rated },
    folder,
    settings,
    progress,
    () => Promise.resolve(),
  );
  const catalogue = buildCatalogue(data.movies);
  // `assembleUsers` has written the arrays that these lack.
  const model = {
    ...parts,
    ...sides,
    ratings: { ...frame, ...rated, mean, movieCounts, movieSums, times: null },
    baseline: { deviations },
    tagVectors: vectors,
    catalogue,
    keywordBuckets: buildKeywordBuckets(catalogue),
    profiles,
    ...(reports && { reports }),
  } satisfies { [Part in keyof TrainedModel]: Partial<TrainedModel[Part]> };
  await progress.stage('writing the model', () => writeParts(folder, model));
  return { model, tuning, recalls };
}
