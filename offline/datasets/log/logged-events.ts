import { afterSeeing, KIND, type Seen } from '../../../models/events/seen.js';
import type { Id } from '../../../models/ids.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Cells, Dataset } from '../dataset.js';
import type { LogState } from './log-state.js';

export const PAIR = ['user_id', 'movie_id'];

interface FileRow {
  readonly user_id: Id;
  readonly movie_id: Id;
  readonly kind: number;
  readonly rating?: number | null;
  readonly rated_at?: number | null;
  readonly time: number;
}

const keyOf = (userId: Id, movieId: Id): string => JSON.stringify([userId, movieId]);

/**
 * Adds `log_events`, which has the columns of `events`: a row for each pair that the log changes, to
 * take the place of the files' rows. `removals` are joins that leave out the rows that no longer count.
 */
export async function addLoggedEvents(
  dataset: Dataset,
  log: LogState,
  scale: RatingScale,
  removals: string,
): Promise<void> {
  const inFiles = await rowsUnderWatchesAndThumbs(dataset, log, removals);
  function* rows(): Generator<Cells> {
    for (const { userId, movieId, seen, ratedAt, place } of log.pairs()) {
      const hasStars = !Number.isNaN(seen.value);
      const row = hasStars ? undefined : inFiles.get(keyOf(userId, movieId));
      const before: Seen | undefined = row && { ...row, value: row.rating ?? NaN };
      const after = afterSeeing(before, { ...seen, value: clampToScale(seen.value, scale) });
      if (after === before) continue;
      const stars = Number.isNaN(after.value) ? null : after.value;
      const starsAt = hasStars ? ratedAt : (row?.rated_at ?? null);
      yield [userId, movieId, after.kind, stars, starsAt, after.time, place];
    }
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
}

/** Logged stars replace whatever the files say. Only a watch or a thumb has to be combined with it. */
async function rowsUnderWatchesAndThumbs(
  dataset: Dataset,
  log: LogState,
  removals: string,
): Promise<Map<string, FileRow>> {
  if (!log.hasWatchesOrThumbs) return new Map();
  function* pairs(): Generator<Cells> {
    for (const { userId, movieId, seen } of log.pairs())
      if (Number.isNaN(seen.value)) yield [userId, movieId];
  }
  await dataset.addTable('log_pairs', { user_id: 'ID', movie_id: 'ID' }, pairs());
  const files = dataset.has('events')
    ? 'SELECT * FROM events'
    : `SELECT *, ${KIND.rate} AS kind, time AS rated_at FROM (${await dataset.currentRowsSql('ratings')})`;
  const rows = await dataset.rows<FileRow>(
    `SELECT user_id, movie_id, kind, rating, CAST(rated_at AS DOUBLE) AS rated_at, CAST(coalesce(time, 0) AS DOUBLE) AS time
     FROM (${files}) AS files SEMI JOIN log_pairs USING (user_id, movie_id) ${removals}`,
    PAIR,
  );
  return new Map(rows.map((row) => [keyOf(row.user_id, row.movie_id), row]));
}
