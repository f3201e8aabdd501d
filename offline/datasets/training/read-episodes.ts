import { episodeInTitle } from '../../../models/catalogue/episode-titles.js';
import {
  mergedChange,
  MOVIE_FIELDS,
  type MovieChange,
} from '../../../models/catalogue/movie-fields.js';
import { canonicalId, type Id } from '../../../models/ids.js';
import type { Dataset } from '../dataset.js';
import type { LogState } from '../log/log-state.js';
import { NO_VALUE_WORDS } from '../tables/cell-rules.js';

export interface FoundEpisodes {
  /** By episode. */
  readonly seriesIds: ReadonlyMap<Id, Id>;
  /** The log's changes, over what the files' titles imply. Each episode has one, so that it keeps its id without events. */
  readonly changes: ReadonlyMap<Id, MovieChange>;
}

/** The episodes of the current data: by the files' column of series, by Netflix's titles, and by the log. */
export async function readEpisodes(dataset: Dataset, log: LogState): Promise<FoundEpisodes> {
  await dataset.load(...['movies', 'movie_details'].filter((table) => dataset.has(table)));
  const isCurrent = (id: Id): boolean => !log.onceDeleted.has(id);
  const seriesIds = new Map((await byColumn(dataset)).filter(([id]) => isCurrent(id)));
  const changes = new Map<Id, MovieChange>();
  for (const change of await byTitle(dataset))
    if (isCurrent(change.movieId) && !seriesIds.has(change.movieId))
      changes.set(change.movieId, change);
  for (const [id, change] of log.changes) changes.set(id, mergedChange(changes.get(id), change));
  for (const { movieId, seriesId } of changes.values()) {
    if (seriesId === null) seriesIds.delete(movieId);
    else if (seriesId !== undefined) seriesIds.set(movieId, seriesId);
  }
  for (const [movieId, seriesId] of seriesIds) {
    if (movieId === seriesId) seriesIds.delete(movieId);
    else if (!changes.has(movieId)) changes.set(movieId, { movieId });
  }
  return { seriesIds, changes };
}

async function byColumn(dataset: Dataset): Promise<(readonly [Id, Id])[]> {
  if (!dataset.has('movie_details')) return [];
  // The join supplies the column where no file has it.
  const named = `SELECT movie_id, series_id FROM movie_details
    NATURAL LEFT JOIN (SELECT CAST(NULL AS BIGINT) AS movie_id, CAST(NULL AS STRING) AS series_id) AS empty WHERE series_id <> ''`;
  if ((await dataset.rows(`${named} LIMIT 1`)).length === 0) return [];
  // IMDb's file has millions of episodes that the service lacks.
  const known = [dataset.mainTable, 'movies']
    .filter((table) => dataset.has(table))
    .map((table) => `SELECT movie_id FROM ${table}`);
  const rows = await dataset.rows<{ movie_id: Id; series_id: string }>(
    `SELECT * FROM (${named}) AS named SEMI JOIN (${known.join(' UNION ALL ')}) AS known USING (movie_id)`,
    ['movie_id'],
  );
  const { input, fromCell } = MOVIE_FIELDS.seriesId;
  return rows.flatMap(({ movie_id, series_id }) => {
    const seriesId = NO_VALUE_WORDS.includes(series_id.toLowerCase())
      ? null
      : input.safeParse(fromCell(series_id)).data;
    return seriesId === null || seriesId === undefined ? [] : [[movie_id, seriesId] as const];
  });
}

/** A film's title may look much the same, so it counts only with the episode's number, or where titles are the ids. */
async function byTitle(dataset: Dataset): Promise<MovieChange[]> {
  if (!dataset.has('movies')) return [];
  const rows = await dataset.rows<{ movie_id: Id; title: string }>(
    `SELECT movie_id, title FROM movies WHERE title LIKE '%: %: %' OR title LIKE '%: %Episode %'`,
    ['movie_id'],
  );
  return rows.flatMap(({ movie_id: movieId, title }) => {
    const found =
      movieId === title || title.includes('(Episode ') ? episodeInTitle(title) : undefined;
    if (!found) return [];
    const { series, season, episode } = found;
    // A series called 24 must not be taken for the movie with that id.
    const seriesId = movieId === title ? canonicalId(series) : `series:${series}`;
    return [
      { movieId, seriesId, season, episode },
      { movieId: seriesId, title: series },
    ];
  });
}
