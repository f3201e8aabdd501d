import type { Id } from '../../../models/ids.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { textColumnOf } from '../../datasets/tables/text-ids.js';
import { upload } from '../../engines/spark/upload.js';
import { type LoggedRatings, withinScale } from '../inputs/logged-ratings.js';

/** Past the place of any row of the files. */
const AFTER_FILES = 2n ** 62n;

/** Defines `current_ratings` as the files' with the log laid over them. Load every table first. */
export async function layLogOnCluster(
  dataset: ClusterDataset,
  { userIds, movieIds, entries }: LoggedRatings,
  scale: RatingScale,
): Promise<void> {
  const { spark } = dataset;
  const ratings = withinScale(entries.values, scale, dataset.context.progress);
  const cell = (column: string, id: Id): object => ({
    [typeof id === 'number' ? column : textColumnOf(column)]: id,
  });
  function* rows(): Generator<object> {
    for (const [place, rating] of ratings.entries()) {
      const user = cell('user_id', userIds[entries.users[place]]);
      const movie = cell('movie_id', movieIds[entries.movies[place]]);
      yield { ...user, ...movie, rating, time: entries.times[place], place };
    }
  }
  const ids = Object.entries({ user_id: userIds, movie_id: movieIds });
  const idColumns = ids.map(([id]) => `${id} BIGINT, ${textColumnOf(id)} STRING`).join(', ');
  await upload(
    spark,
    'log_rows',
    `${idColumns}, rating DOUBLE, time BIGINT, place INTEGER`,
    rows(),
  );
  await dataset.adopt('log_entries', {
    sql: 'SELECT * FROM log_rows',
    columns: ['user_id', 'movie_id', 'rating', 'time', 'place'],
    textIds: ids.filter(([, some]) => some.some((id) => typeof id === 'string')).map(([id]) => id),
  });
  // The later entry wins, whatever its timestamp.
  await spark.keep(
    'current_ratings',
    `SELECT user_id, movie_id, rating, time, row_place
     FROM ratings ANTI JOIN log_entries USING (user_id, movie_id) WHERE NOT replaced
     UNION ALL
     SELECT user_id, movie_id, max_by(rating, place), max_by(time, place), ${AFTER_FILES} + max(place)
     FROM log_entries GROUP BY 1, 2`,
  );
  dataset.defined.add('current_ratings');
}
