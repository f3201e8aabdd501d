import { KIND, REWATCHED } from '../../../models/events/seen.js';
import type { Id } from '../../../models/ids.js';
import { clampToScale, type RatingScale } from '../../../models/ratings/rating-scale.js';
import type { ClusterDataset } from '../../datasets/spark/cluster-dataset.js';
import { withIdTexts } from '../../datasets/spark/number-ids.js';
import { textColumnOf } from '../../datasets/tables/text-ids.js';
import { upload } from '../../engines/spark/upload.js';
import {
  currentRatingsSql,
  type EditableTables,
  layLogOverTables,
} from '../log/log-over-tables.js';
import type { Logged } from '../log/logged.js';

/** Past the place of any row of the files. */
const AFTER_FILES = 2n ** 62n;
const FILES = 'SELECT * FROM ratings WHERE NOT replaced';

/** Defines `current_ratings` and `current_events`, and gives the movies that the files lack. */
export async function layLogOnCluster(
  dataset: ClusterDataset,
  logged: Logged | undefined,
  scale: RatingScale,
): Promise<Id[]> {
  const { spark } = dataset;
  const events = dataset.has('events')
    ? 'SELECT *, CAST(place AS BIGINT) AS row_place FROM events'
    : `SELECT *, ${KIND.rate} AS kind FROM (${FILES})`;
  if (!logged) {
    await spark.define('current_events', events);
    return [];
  }
  const added = await layLogOverTables(editableTables(dataset), logged, {
    clamp: (stars) => clampToScale(stars, scale),
  });
  await spark.keep('current_ratings', currentRatingsSql(FILES));
  dataset.defined.add('current_ratings');
  // As `afterSeeing`: a watch takes no rating back, and a thumb keeps its stars.
  await spark.define(
    'current_events',
    `SELECT user_id, movie_id, rating, if(stays OR (kind = ${KIND.watch} AND file_kind IS NOT NULL), file_kind, kind) AS kind,
       if(stays, file_time, time) AS time, if(stays, row_place, ${AFTER_FILES} + place) AS row_place
     FROM (
       SELECT user_id, movie_id, coalesce(log.rating, files.rating) AS rating, log.kind, files.kind AS file_kind, log.time, files.time AS file_time,
         row_place, log.place,
         log.kind IS NULL OR (log.kind = ${KIND.watch} AND coalesce(files.kind <> ${KIND.watch} AND files.kind < ${REWATCHED}, false)) AS stays
       FROM (${events}) AS files FULL JOIN log_entries AS log USING (user_id, movie_id))`,
  );
  return added;
}

export function editableTables(dataset: ClusterDataset): EditableTables {
  const { spark } = dataset;
  return {
    dataset,
    async add(table, columns, rows) {
      const names = Object.keys(columns);
      const textIds = new Set<string>();
      function* objects(): Generator<object> {
        for (const cells of rows) {
          const fields = names.map((name, at) => {
            const isText = columns[name] === 'ID' && typeof cells[at] === 'string';
            if (isText) textIds.add(name);
            return [isText ? textColumnOf(name) : name, cells[at]] as const;
          });
          yield Object.fromEntries(fields);
        }
      }
      const declared = names.map((name) =>
        columns[name] === 'ID'
          ? `${name} BIGINT, ${textColumnOf(name)} STRING`
          : `${name} ${columns[name]}`,
      );
      await upload(spark, `${table}_rows`, declared.join(', '), objects());
      await dataset.adopt(table, {
        sql: `SELECT * FROM ${table}_rows`,
        columns: names,
        textIds: [...textIds],
      });
    },
    async rows<Row>(sql: string, ids: readonly string[] = []) {
      const rows = await spark.rows<Record<string, unknown>>(withIdTexts(sql, ids));
      for (const row of rows)
        for (const name of ids) row[name] = row[textColumnOf(name)] ?? row[name];
      return rows as Row[];
    },
    dropRows: (table, by, keys) =>
      spark.keep(table, `SELECT * FROM ${table} ANTI JOIN ${by} USING (${keys.join(', ')})`),
    replace: (table, sql) => spark.keep(table, sql),
  };
}
