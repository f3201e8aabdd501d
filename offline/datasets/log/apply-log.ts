import { epochNow } from '../../../common/epoch-now.js';
import type { Marks } from '../../../models/events/marks.js';
import { UserDigests } from '../../../models/events/user-digests.js';
import { compareIds, type Id, IdIndex } from '../../../models/ids.js';
import { DAY } from '../../../models/trend/trend.js';
import type { Dataset } from '../dataset.js';
import type { LoggedMovies } from '../training-data.js';
import type { FoundEpisodes } from '../training/read-episodes.js';
import { readMarks } from '../training/read-marks.js';
import { DETAIL_TABLES } from '../training/read-movies.js';
import { PROGRESS_TABLES, readProgress } from '../training/read-progress.js';
import type { LogState } from './log-state.js';
import { addLoggedEvents, type FileFacts, PAIR } from './logged-events.js';
import { addMovieChanges, changeMovieTables } from './logged-movies.js';

const SEEN_TABLES = ['ratings', 'events'];
const USER_TABLES = [...SEEN_TABLES, 'marks', 'tags', ...PROGRESS_TABLES];
/** A movie in any of these is one that the files have. */
const LISTING_TABLES = [...SEEN_TABLES, 'tags', 'movies', 'genome_scores'];
const MOVIE_TABLES = [
  ...LISTING_TABLES,
  ...DETAIL_TABLES,
  'marks',
  'movie_genres',
  ...PROGRESS_TABLES,
];

/**
 * Lays a log over the files, on either engine. What the log erased, forgot, deleted or replaced is
 * dropped from the files' tables, its events are in `log_events`, and its movies are changed. It gives
 * the marks of the files and the log together.
 */
export async function applyLog(
  dataset: Dataset,
  log: LogState,
  files: FileFacts,
  { changes, seriesIds }: FoundEpisodes,
): Promise<Marks> {
  dataset.discard('profile_norms');
  // A converted table that was loaded later would keep the old numbers of its text ids.
  await dataset.load(...dataset.tables);
  const erased = [...log.erased, ...(await erasedByDigest(dataset, log))];
  const removals = [
    { by: 'log_erased', keys: ['user_id'], from: USER_TABLES, rows: erased.map((id) => [id]) },
    { by: 'log_forgotten', keys: PAIR, from: USER_TABLES, rows: log.forgotten },
    {
      by: 'log_deleted',
      keys: ['movie_id'],
      from: MOVIE_TABLES,
      rows: Array.from(log.onceDeleted, (id) => [id]),
    },
  ].filter(({ rows }) => rows.length > 0);
  for (const { by, keys, rows } of removals)
    await dataset.addTable(by, Object.fromEntries(keys.map((key) => [key, 'ID'])), rows);
  if (changes.size > 0) await addMovieChanges(dataset, [...changes.values()]);
  const joins = removals
    .map(({ by, keys }) => `ANTI JOIN ${by} USING (${keys.join(', ')})`)
    .join(' ');
  await readProgress(dataset, log, joins, epochNow());
  const marks = await readMarks(dataset, log.marks, joins, files.latest ?? 0);
  await addLoggedEvents(dataset, log, files, joins, { marks, seriesIds });

  for (const { by, keys, from } of removals)
    for (const table of present(dataset, from)) await dataset.dropRows(table, by, keys);
  const added =
    log.changes.size > 0
      ? await addedMovies(dataset, log)
      : { addedIds: [], arrivals: new Map<Id, number>() };
  for (const table of present(dataset, SEEN_TABLES))
    for (const by of present(dataset, ['log_events', 'log_unseen', 'log_series']))
      await dataset.dropRows(table, by, by === 'log_series' ? ['movie_id'] : PAIR);
  if (changes.size > 0 && dataset.has('movies')) await changeMovieTables(dataset);
  dataset.loggedMovies = { changes, ...added, deletedIds: [...log.deleted].sort(compareIds) };
  return marks;
}

/** Compaction leaves only a digest of an erased id, so the files' users are hashed to find it. */
async function erasedByDigest(dataset: Dataset, { digests }: LogState): Promise<Id[]> {
  if (digests.length === 0) return [];
  const sql = `SELECT DISTINCT user_id AS id FROM (${idsIn(dataset, 'user_id', USER_TABLES)})`;
  const users = new UserDigests([new IdIndex(await idsOf(dataset, sql))]);
  return digests.flatMap((digest) => users.find(digest) ?? []);
}

/**
 * The movies that came through the log as new ones. Where the whole catalogue came that way, those that arrived
 * up to a day after its middle one are no newer than the movies of a file would be.
 */
async function addedMovies(
  dataset: Dataset,
  log: LogState,
): Promise<Pick<LoggedMovies, 'addedIds' | 'arrivals'>> {
  const listed = idsIn(dataset, 'movie_id', LISTING_TABLES);
  const unlisted = await idsOf(
    dataset,
    `SELECT movie_id AS id FROM log_movies ANTI JOIN (${listed}) USING (movie_id)`,
  );
  const added = unlisted.filter((id) => log.changes.has(id));
  const arrivals = new Map(added.map((id) => [id, log.arrivals.get(id) ?? 0]));
  const [{ inFiles }] = await dataset.rows<{ inFiles: number }>(
    `SELECT CAST(count(DISTINCT movie_id) AS DOUBLE) AS inFiles FROM (${listed})`,
  );
  if (added.length <= inFiles) return { addedIds: added, arrivals };
  const times = Float64Array.from(added, (id) => arrivals.get(id) ?? 0).sort();
  const middle = times[Math.floor((added.length - inFiles - 1) / 2)];
  return { addedIds: added.filter((id) => (arrivals.get(id) ?? 0) > middle + DAY), arrivals };
}

function present(dataset: Dataset, tables: readonly string[]): string[] {
  return tables.filter((table) => dataset.has(table));
}

function idsIn(dataset: Dataset, column: string, tables: readonly string[]): string {
  return present(dataset, tables)
    .map((table) => `SELECT ${column} FROM ${table}`)
    .join(' UNION ALL ');
}

async function idsOf(dataset: Dataset, sql: string): Promise<Id[]> {
  return (await dataset.rows<{ id: Id }>(sql, ['id'])).map(({ id }) => id);
}
