import { InputError } from '../../../common/input-error.js';
import type { Progress } from '../../../common/progress.js';
import { range } from '../../../models/arrays.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import { warnIfNoRatedMovieIsListed } from '../../datasets/read-training-data.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { SparkReports } from '../../reports/engines/spark-reports.js';
import { createSharedTables } from '../../reports/prepare-tables.js';
import { marksOf } from '../inputs/file-marks.js';
import { scaleOfFiles, warnOfLoggedStars } from '../inputs/rating-scale.js';
import type { Logged } from '../log/logged.js';
import type { TrainSettings } from '../settings.js';
import { nothingLeftError, type TrainingSource } from '../training-engine.js';
import { downloadCatalogue, numberRatings } from './cluster-inputs.js';
import { spillHistories } from './histories.js';
import { editableTables, layLogOnCluster } from './log-on-cluster.js';
import { SparkPasses } from './spark-passes.js';

/** The model counts its ratings in 32 bits. */
const MOST_RATINGS = 2 ** 32 - 1;
const OPTIONAL_TABLES = ['movies', 'movie_genres', 'links', 'tags', 'genome_tags', 'genome_scores'];

/** The ratings stay on the cluster, which makes the passes over them. */
export class SparkSource implements TrainingSource {
  readonly progress: Progress;
  private scale!: RatingScale;
  private hasOrder = false;

  constructor(private readonly dataset: ClusterDataset) {
    this.progress = dataset.spark.following(dataset.context.progress);
  }

  async read(
    settings: TrainSettings,
    logged: Logged | undefined,
  ): ReturnType<TrainingSource['read']> {
    const { dataset } = this;
    await dataset.load('ratings', ...OPTIONAL_TABLES.filter((table) => dataset.has(table)));
    const main = dataset.has('events') ? 'events' : 'ratings';
    await dataset.load(main, ...(dataset.has('marks') ? ['marks'] : []));
    this.scale = await scaleOfFiles(editableTables(dataset), settings, this.progress);
    const timed = await dataset.spark.number(`SELECT count(time) FROM ${main}`);
    warnOfLoggedStars(logged?.stars ?? [], this.scale, this.progress);
    // Files with no order gain none from a log.
    this.hasOrder = settings.ordered || timed > 0;
    const addedIds = await layLogOnCluster(dataset, logged, this.scale);
    const scores = dataset.has('genome_scores') ? ['current_scores'] : [];
    await createSharedTables(await this.reports(), ['current_ratings', ...scores]);
    return {
      addedIds,
      marks: await marksOf(editableTables(dataset), logged?.marks),
      findings: dataset.context.findings,
    };
  }

  reports(): Promise<SparkReports> {
    return Promise.resolve(new SparkReports(this.dataset));
  }

  async number(folder: string): ReturnType<TrainingSource['number']> {
    const { dataset, scale } = this;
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
    if (count === 0) throw nothingLeftError(dataset.name);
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
      { times: hasTimes, ranks: this.hasOrder, kinds: hasKinds },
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

  close(): Promise<void> {
    return this.dataset.close();
  }
}
