import type { DuckDBAppender } from '@duckdb/node-api';
import type { Id } from '../../../models/ids.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { DuckDbDataset } from '../../datasets/duckdb-dataset.js';
import { currentRowsSql } from '../../datasets/tables/replaced-rows.js';
import { textColumnOf } from '../../datasets/tables/text-ids.js';
import type { LoggedRatings } from '../inputs/logged-ratings.js';

/** Lays the log over the files' ratings, as the reports read them. Call it before any report. */
export async function layLogOverRatings(
  dataset: DuckDbDataset,
  { userIds, movieIds, entries }: LoggedRatings,
  scale: RatingScale,
): Promise<void> {
  const { database } = dataset;
  // The log may renumber the text ids, and a converted table loaded after that would keep the old.
  await dataset.load(...dataset.tables);
  const idColumns = ['user_id', 'movie_id'].map((id) => `${id} BIGINT, ${textColumnOf(id)} TEXT`);
  await database.run(
    `CREATE TABLE log_entries (${idColumns.join(', ')}, rating DOUBLE, time BIGINT)`,
  );
  await database.append('log_entries', (appender) => {
    entries.values.forEach((rating, at) => {
      appendId(appender, userIds[entries.users[at]]);
      appendId(appender, movieIds[entries.movies[at]]);
      appender.appendDouble(clampToScale(rating, scale));
      appender.appendBigInt(BigInt(entries.times[at]));
      appender.endRow();
    });
  });
  await dataset.adopt('log_entries');
  // The later entry wins, whatever its timestamp.
  await database.run(`CREATE TABLE logged_ratings AS FROM log_entries
    WHERE rowid IN (SELECT max(rowid) FROM log_entries GROUP BY user_id, movie_id)`);
  await dataset.adopt('logged_ratings');
  await database.run(`CREATE VIEW current_ratings AS
    FROM (${await currentRowsSql(database, 'ratings')})
      ANTI JOIN logged_ratings USING (user_id, movie_id)
    UNION ALL BY NAME FROM logged_ratings`);
}

/** As a file's id is loaded: into one of two columns, until the texts are numbered. */
function appendId(appender: DuckDBAppender, id: Id): void {
  if (typeof id === 'number') {
    appender.appendBigInt(BigInt(id));
    appender.appendNull();
  } else {
    appender.appendNull();
    appender.appendVarchar(id);
  }
}
