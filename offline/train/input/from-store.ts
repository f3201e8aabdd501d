import { epochNow } from '../../../common/epoch-now.js';
import type { Progress } from '../../../common/progress.js';
import { cutoffsPart, type PairTime } from '../../../models/events/cutoffs.js';
import type { LogEntry } from '../../../models/events/entry.js';
import { erasuresBeyond } from '../../../models/events/erasure.js';
import { KIND } from '../../../models/events/seen.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import type { Id } from '../../../models/ids.js';
import {
  type Fingerprint,
  fingerprintOfModel,
  isSameDataSet,
} from '../../../models/ratings/fingerprint.js';
import type { LogPosition, LogReading } from '../../../models/ratings/log-position.js';
import { Recommender } from '../../../models/recommender.js';
import { reportsPart } from '../../../models/reports/stored-report.js';
import type { LoadedParts } from '../../../models/store/load-model.js';
import { DAY, DAYS, trendPart } from '../../../models/trend/trend.js';
import { LogState } from '../../datasets/log/log-state.js';
import { settledData } from './settled-data.js';
import { recordsOf, type TrainingInput } from './training-input.js';

/** What these take away is also in the reports and in the counts of tags, which only the files can give anew. */
const REMOVALS: readonly LogEntry['type'][] = ['erase', 'erased', 'forget', 'deleteMovie'];
const DATA_PARTS = /^(ratings|catalogue|tagVectors|marks|cutoffs|limits|experiments)$/;

/**
 * The earlier model's data with the log's later entries laid over it, as a service lays them, so that
 * unchanged files need no reading. Undefined where only the files can give the current data.
 */
export async function inputFromStore(
  { manifest, parts }: LoadedParts,
  log: LogReading = {},
  threads: number,
  progress: Progress,
): Promise<TrainingInput | undefined> {
  const model = new Recommender(parts.only(DATA_PARTS), threads);
  const [{ trained }, erasures] = [model.ratings, model.cutoffs.trainedErasures];
  const from = manifest.ratingsLog;
  if (erasuresBeyond(log.erasures ?? [], erasures).length > 0) return undefined;
  if (from && !(log.pagesAfter && log.fingerprint)) return undefined;

  const losses = new LogState();
  let end: LogPosition | undefined;
  for await (const page of log.pagesAfter?.(from) ?? []) {
    const entries = page.batches.flat();
    if (page.startedOver || entries.some((entry) => needsFiles(entry, model))) return undefined;
    for (const entry of entries) if (entry.type === 'putMovie') losses.putMovie(entry.movie);
    model.apply(entries);
    end = page.end;
  }
  // A model that has read no log holds just the files.
  const fingerprint: Fingerprint | undefined =
    end && !from ? fingerprintOfModel(trained, end.id) : log.fingerprint;
  if (fingerprint && log.fingerprint && !isSameDataSet(log.fingerprint, fingerprint))
    return undefined;

  const { ratings, ...movies } = settledData(model);
  const stars = starsUnderThumbs(model, parts.open(cutoffsPart)?.stars ?? []);
  const { lastDayOfFiles = DAYS } = parts.open(trendPart) ?? {};
  const endOfFiles = (): number =>
    lastDayOfFiles < DAYS ? lastDayOfFiles * DAY : greatestOf(trained.times ?? []);
  return {
    ...movies,
    isFromStore: true,
    hasSameMovies: movies.catalogue === model.catalogue.trained,
    // Loading gives any times an order, but files without one gain none from a log.
    passes: new MemoryEngine(
      manifest.settings.ordered ? ratings : { ...ratings, ranks: null },
      threads,
    ),
    records: recordsOf({
      limits: model.limits,
      experiments: model.experiments,
      marks: model.marks.packed(epochNow()),
      cutoffs: { ...model.cutoffs.packed(), erasures, stars },
      reports: parts.open(reportsPart),
    }),
    losses,
    erasures,
    endOfLog: end,
    endOfFiles: end?.position || lastDayOfFiles < DAYS ? endOfFiles() : undefined,
    fingerprint,
    reading: manifest.reading,
    progress,
    close: () => Promise.resolve(),
  };
}

function needsFiles(entry: LogEntry, model: Recommender): boolean {
  if (entry.type !== 'putMovie') return REMOVALS.includes(entry.type);
  // The files' rows of a movie mean more once it is an episode: a rating then says that it was finished.
  const { movieId, seriesId } = entry.movie;
  const isTrained =
    (model.ratings.movies.indexOf(movieId) ?? Infinity) < model.ratings.movies.sortedCount;
  return isTrained && seriesId !== undefined && seriesId !== (model.seriesIdOf(movieId) ?? null);
}

function greatestOf(values: ArrayLike<number>): number {
  let greatest = 0;
  for (let at = 0; at < values.length; at++) if (values[at] > greatest) greatest = values[at];
  return greatest;
}

function starsUnderThumbs({ ratings }: Recommender, trained: readonly PairTime[]): PairTime[] {
  const keyOf = (userId: Id, movieId: Id): string => JSON.stringify([userId, movieId]);
  const stars = new Map(trained.map((one) => [keyOf(one[0], one[1]), one]));
  for (const [user, movie, { kind, ratedAt }] of ratings.changedEntries()) {
    if (kind === KIND.rate ? trained.length === 0 : !ratedAt) continue;
    const [userId, movieId] = [ratings.users.idAt(user), ratings.movies.idAt(movie)];
    if (ratedAt && kind !== KIND.rate)
      stars.set(keyOf(userId, movieId), [userId, movieId, ratedAt]);
    else stars.delete(keyOf(userId, movieId));
  }
  return [...stars.values()];
}
