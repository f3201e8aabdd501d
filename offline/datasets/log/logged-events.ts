import type { Marks } from '../../../models/events/marks.js';
import { afterSeeing, isWatch, KIND, type Seen, timeOfStars } from '../../../models/events/seen.js';
import { withViewing } from '../../../models/events/viewing.js';
import type { Id } from '../../../models/ids.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Cells, Dataset } from '../dataset.js';
import type { LogState } from './log-state.js';
import { SeriesEntries } from './series-entries.js';

export const PAIR = ['user_id', 'movie_id'];

export interface FileFacts {
  readonly scale: RatingScale;
  /** The latest time in the files that is not in the future. Undefined if they have no times. */
  readonly latest: number | undefined;
}

/** What the files and the log together say beside the histories. */
export interface Beside {
  readonly marks: Marks;
  /** By episode. */
  readonly seriesIds: ReadonlyMap<Id, Id>;
}

interface FileRow {
  readonly user_id: Id;
  readonly movie_id: Id;
  readonly kind: number;
  readonly rating?: number | null;
  readonly rated_at: number;
  readonly time: number;
}

const keyOf = (userId: Id, movieId: Id): string => JSON.stringify([userId, movieId]);

/**
 * Adds `log_events`, which has the columns of `events`: a row for each pair that the log changes and for each
 * person's series, to take the place of the files' rows. Those of `log_unseen` and `log_series` go too, if it
 * adds them. `removals` are joins that leave out the rows that no longer count.
 */
export async function addLoggedEvents(
  dataset: Dataset,
  log: LogState,
  { scale, latest = 0 }: FileFacts,
  removals: string,
  { marks, seriesIds }: Beside,
): Promise<void> {
  const inFiles = await rowsThatMayStand(dataset, log, latest, removals);
  const series = new SeriesEntries(marks, seriesIds);
  if (series.ids.size > 0) {
    await dataset.addTable(
      'log_series',
      { movie_id: 'ID' },
      Array.from(series.ids, (id) => [id]),
    );
    for (const row of await fileRows(
      dataset,
      latest,
      `SEMI JOIN log_series USING (movie_id) ${removals}`,
    ))
      series.takeFromFiles(row.user_id, row.movie_id, seenOf(row));
  }
  const unseen: Cells[] = [];
  const cellsOf = (userId: Id, movieId: Id, seen: Seen, place: number): Cells => {
    const stars = Number.isNaN(seen.value) ? [null, null] : [seen.value, timeOfStars(seen)];
    return [userId, movieId, seen.kind, stars[0], stars[1] || null, seen.time, place];
  };
  function* rows(): Generator<Cells> {
    for (const { userId, movieId, seen: logged, place } of log.pairs()) {
      const seen = { ...logged, value: clampToScale(logged.value, scale) };
      if (series.ids.has(movieId)) {
        series.takeFromLog(userId, movieId, seen);
        continue;
      }
      const before = inFiles.size > 0 ? inFiles.get(keyOf(userId, movieId)) : undefined;
      const viewing = isWatch(seen.kind) && marks.get(userId, movieId).viewing;
      const after = viewing ? withViewing(before, viewing) : afterSeeing(before, seen);
      if (after === before) continue;
      if (after) yield cellsOf(userId, movieId, after, place);
      else unseen.push([userId, movieId]);
    }
    for (const [userId, movieId, seen] of series.settled())
      if (!log.isDeleted(movieId)) yield cellsOf(userId, movieId, seen, 0);
  }
  await dataset.addTable(
    'log_events',
    {
      user_id: 'ID',
      movie_id: 'ID',
      kind: 'INTEGER',
      rating: 'DOUBLE',
      rated_at: 'BIGINT',
      time: 'BIGINT',
      place: 'INTEGER',
    },
    rows(),
  );
  if (unseen.length > 0)
    await dataset.addTable('log_unseen', { user_id: 'ID', movie_id: 'ID' }, unseen);
}

/** Logged stars replace any row of the files that is no later. Only the other rows have to be combined with the log. */
async function rowsThatMayStand(
  dataset: Dataset,
  log: LogState,
  latest: number,
  removals: string,
): Promise<Map<string, Seen>> {
  function* pairs(): Generator<Cells> {
    for (const { userId, movieId, seen } of log.pairs()) {
      const replacesUpTo = Number.isNaN(seen.value) ? -1 : timeOfStars(seen);
      if (replacesUpTo < latest) yield [userId, movieId, replacesUpTo];
    }
  }
  if (pairs().next().done) return new Map();
  await dataset.addTable('log_pairs', { user_id: 'ID', movie_id: 'ID', up_to: 'BIGINT' }, pairs());
  const rows = await fileRows(
    dataset,
    latest,
    `JOIN log_pairs USING (user_id, movie_id) ${removals} WHERE coalesce(files.time, 0) > up_to`,
  );
  return new Map(rows.map((row) => [keyOf(row.user_id, row.movie_id), seenOf(row)]));
}

async function fileRows(dataset: Dataset, latest: number, joins: string): Promise<FileRow[]> {
  const files = dataset.has('events')
    ? 'SELECT * FROM events'
    : `SELECT *, ${KIND.rate} AS kind, time AS rated_at FROM (${await dataset.currentRowsSql('ratings')})`;
  const seconds = (column: string): string =>
    `CAST(least(coalesce(${column}, 0), ${latest}) AS DOUBLE) AS ${column}`;
  return dataset.rows<FileRow>(
    `SELECT user_id, movie_id, kind, rating, ${seconds('rated_at')}, ${seconds('time')} FROM (${files}) AS files ${joins}`,
    PAIR,
  );
}

function seenOf({ kind, rating, time, rated_at }: FileRow): Seen {
  return { kind, value: rating ?? NaN, time, ratedAt: rated_at };
}
