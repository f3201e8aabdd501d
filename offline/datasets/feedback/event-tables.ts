import { KIND, MOST_REWATCH_LEVEL, REWATCHED } from '../../../models/events/seen.js';
import { LEAST_WATCHED } from '../../../models/events/entry.js';
import type { DerivedTable } from '../layouts/layout.js';
import type { Meaning } from './meaning.js';

const OPINION = `FILTER (WHERE type IN ('rate', 'like', 'dislike'))`;
const [RATED, WATCHED] = ['rate', 'watch'].map((type) => `FILTER (WHERE type = '${type}')`);
const KIND_OF_TYPE = `CASE type WHEN 'rate' THEN ${KIND.rate} WHEN 'like' THEN ${KIND.like} ELSE ${KIND.dislike} END`;

/** The tables that `rating_rows` give. `keeps` is the condition for a good row. */
export function eventTables(meaning: Meaning, keeps: string): Record<string, DerivedTable> {
  return {
    acts: { needs: ['rating_rows'], sql: actsSql(meaning, keeps) },
    // As `afterSeeing`: the last opinion stands, and the last stars stay in the averages.
    events: {
      needs: ['acts'],
      sql: `SELECT user_id, movie_id,
          CAST(coalesce(opinion, if(level = 0, ${KIND.watch}, ${REWATCHED} + level)) AS INTEGER) AS kind,
          rating, rated_at, if(opinion IS NULL, watched_at, judged_at) AS time, coalesce(judged, watched) AS place
        FROM (
          SELECT user_id, movie_id, max_by(${KIND_OF_TYPE}, step) ${OPINION} AS opinion,
            max(time) ${OPINION} AS judged_at, max(step) ${OPINION} AS judged,
            max_by(rating, step) ${RATED} AS rating, max(time) ${RATED} AS rated_at,
            max(time) ${WATCHED} AS watched_at, max(step) ${WATCHED} AS watched,
            least(round(log2(greatest(sum(views) ${WATCHED}, 1))), ${MOST_REWATCH_LEVEL}) AS level
          FROM acts GROUP BY 1, 2)
        WHERE coalesce(judged, watched) IS NOT NULL ORDER BY user_id, place`,
    },
    marks: {
      needs: ['acts'],
      // As `afterMarking`: a click ends the showings before it.
      sql: `SELECT user_id, movie_id, type, max(time) AS time, CAST(count(*) AS INTEGER) AS times, max(step) AS place
        FROM (SELECT *, max(if(type = 'click', step, 0)) OVER (PARTITION BY user_id, movie_id) AS clicked
          FROM acts WHERE type IN ('click', 'dismiss', 'shown'))
        WHERE type <> 'shown' OR step > clicked GROUP BY 1, 2, 3`,
    },
    ratings: {
      needs: ['events'],
      sql: 'SELECT user_id, movie_id, rating, rated_at AS time, false AS replaced FROM events WHERE rating IS NOT NULL',
    },
  };
}

/** A row for each thing that someone did, with its `step` in that user's order. */
function actsSql({ type = `'rate'`, views = '1', share, length }: Meaning, keeps: string): string {
  const typed = `SELECT * FROM (
    SELECT user_id, movie_id, time, place, ${type} AS type, coalesce(rating, 5) AS rating, CAST(${views} AS DOUBLE) AS views,
      CAST(${share ?? length ?? 'NULL'} AS DOUBLE) AS amount
    FROM rating_rows WHERE ${keeps}) WHERE type IS NOT NULL`;
  const columns = 'user_id, movie_id, time, place, type, rating, views';
  const stepped = (rows: string): string =>
    `SELECT user_id, movie_id, time, type, rating, views,
       CAST(row_number() OVER (PARTITION BY user_id ORDER BY coalesce(time, 0), place) AS INTEGER) AS step FROM (${rows})`;
  if (!share && !length) return stepped(typed);
  // A play that is paused and resumed on the same day is one. Lengths add up, but a share says how far it got.
  const plays = `SELECT user_id, movie_id, max(time) AS time, max(place) AS place, ${share ? 'max' : 'sum'}(amount) AS amount
    FROM typed WHERE type = 'watch' GROUP BY 1, 2, floor(time / 86400)`;
  // A film is about as long as its longest play, but one that everybody gave up is still of the usual length.
  const lengths = `SELECT movie_id, ${share ? '1' : 'nullif(least(greatest(longest, usual), 2 * usual), 0)'} AS whole
    FROM longest CROSS JOIN (SELECT median(longest) AS usual FROM longest)`;
  return `WITH typed AS (${typed}), plays AS (${plays}),
    longest AS (SELECT movie_id, max(amount) AS longest FROM plays GROUP BY 1), lengths AS (${lengths})
    ${stepped(`SELECT ${columns} FROM typed WHERE type <> 'watch' UNION ALL
      SELECT user_id, movie_id, time, place, if(amount / whole < ${LEAST_WATCHED}, 'click', 'watch'), NULL, least(coalesce(amount / whole, 1), 1)
      FROM plays JOIN lengths USING (movie_id)`)}`;
}
