import { InputError } from '../../../common/input-error.js';
import type { Progress } from '../../../common/progress.js';
import { range } from '../../../models/arrays.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { noRatings } from '../../../models/ratings/rating-matrix.js';
import type { DataShape } from '../../datasets/current-data.js';
import {
  loadTrainingTables,
  warnIfNoRatedMovieIsListed,
} from '../../datasets/read-training-data.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { SparkReports } from '../../reports/engines/spark-reports.js';
import { createSharedTables } from '../../reports/prepare-tables.js';
import type { TrainingSource } from '../training-engine.js';
import { downloadCatalogue, numberRatings } from './cluster-inputs.js';
import { spillHistories } from './histories.js';
import { SparkPasses } from './spark-passes.js';

/** The model counts its ratings in 32 bits. */
const MOST_RATINGS = 2 ** 32 - 1;

/** The ratings stay on the cluster, which makes the passes over them. */
export class SparkSource implements TrainingSource {
  readonly progress: Progress;

  constructor(readonly dataset: ClusterDataset) {
    this.progress = dataset.spark.following(dataset.context.progress);
  }

  async read(): Promise<void> {
    const { dataset } = this;
    await dataset.load(...['marks', 'movie_genres'].filter((table) => dataset.has(table)));
    await loadTrainingTables(dataset);
    if (dataset.has('genome_scores')) await createSharedTables(this.reports(), ['current_scores']);
  }

  reports(): SparkReports {
    return new SparkReports(this.dataset);
  }

  async number(
    { scale, hasOrder }: DataShape,
    folder: string,
  ): ReturnType<TrainingSource['number']> {
    const { dataset } = this;
    const { spark } = dataset;
    await numberRatings(dataset);
    const catalogue = await downloadCatalogue(dataset);
    const { userIds, movieIds } = catalogue;
    const [seenCounts, movieCounts, movieSums] = [0, 1, 2].map(
      () => new Float64Array(movieIds.length),
    );
    let [hasTimes, hasKinds] = [false, false];
    for (const row of await spark.rows<
      Record<'movie' | 'seen' | 'count' | 'sum' | 'timed' | 'kind', number>
    >(
      `SELECT movie, count(*) AS seen, count(rating) AS count, coalesce(sum(rating), 0) AS sum, count(time) AS timed, max(kind) AS kind
       FROM numbered_events GROUP BY 1`,
    )) {
      [seenCounts[row.movie], movieCounts[row.movie], movieSums[row.movie]] = [
        row.seen,
        row.count,
        row.sum,
      ];
      hasTimes ||= row.timed > 0;
      hasKinds ||= row.kind > 0;
    }
    const [count, stars, sum] = [seenCounts, movieCounts, movieSums].map((values) =>
      values.reduce((a, b) => a + b, 0),
    );
    // MLlib refuses to fit nothing.
    if (count === 0)
      return { content: catalogue, passes: new MemoryEngine(noRatings(movieIds, scale), 1) };
    if (count > MOST_RATINGS) {
      throw new InputError(
        `${dataset.name} has ${count} ratings, and a model holds ${MOST_RATINGS}.`,
      );
    }
    const rated = range(movieIds.length).filter((movie) => movieCounts[movie] > 0);
    warnIfNoRatedMovieIsListed(dataset, catalogue.movies, rated);
    const spilled = await spillHistories(
      spark,
      folder,
      { users: userIds.length, ratings: count },
      { times: hasTimes, ranks: hasOrder, kinds: hasKinds },
    );
    const totals = {
      userIds,
      movieIds,
      scale,
      mean: sum / Math.max(stars, 1),
      movieCounts,
      movieSums,
      ...(hasKinds && { seenCounts }),
    };
    return {
      content: catalogue,
      passes: new SparkPasses(spark, { ...totals, ...spilled }, folder),
    };
  }
}
