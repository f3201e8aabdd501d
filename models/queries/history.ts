import type { Pause } from '../../common/map-in-turns.js';
import type { Movie } from '../catalogue/catalogue.js';
import { episodeInTitle } from '../catalogue/episode-titles.js';
import type { ExportRow } from '../exports/read-export.js';
import type { Id } from '../ids.js';
import type { Model } from '../model.js';
import { asWritten, clampToScale } from '../ratings/rating-scale.js';

/** Many series share their title with a film, so its episodes, a genre or a label must say which it is. */
const SERIES = /series|\bshows?\b|^tv$/i;

export interface MatchedHistory {
  /** Oldest first, as `events` of a request for recommendations takes them. */
  readonly events: readonly {
    readonly movieId: Id;
    readonly type: ExportRow['type'];
    readonly value?: number;
    readonly timestamp?: number;
  }[];
  /** The movie of each event. */
  readonly movies: readonly Movie[];
  readonly unmatched: readonly { readonly line: number; readonly name: string }[];
}

/** Matches each row by an id, or by its title and any year, and puts its rating on the model's scale. */
export async function matchHistory(
  model: Model,
  rows: readonly ExportRow[],
  pause?: Pause,
): Promise<MatchedHistory> {
  const {
    matcher,
    catalogue,
    ratings: { scale },
  } = model;
  const whole = await matcher.matchAll(rows, pause);
  const named = rows.map(({ title = '' }) => episodeInTitle(title));
  const namesakes = await matcher.matchAll(
    named.map((one) => ({ title: one?.series })),
    pause,
  );
  const isSeries = (movie: number): boolean =>
    [...catalogue.genresOf(movie), ...(catalogue.labels.get(movie) ?? [])].some((name) =>
      SERIES.test(name),
    );
  const series = namesakes.map((movie, at) => {
    if (movie === undefined) return undefined;
    const episodes = catalogue.episodes.of(catalogue.ids.idAt(movie));
    const isMeant = (one: number): boolean =>
      catalogue.detail(one, 'season') === named[at]?.season &&
      catalogue.detail(one, 'episode') === (named[at].episode ?? NaN);
    return episodes.find(isMeant) ?? (episodes.length > 0 || isSeries(movie) ? movie : undefined);
  });
  const found = rows.map((row, at) => {
    // The id may be another catalogue's, so it counts only where no title says otherwise.
    const own = row.movieId === undefined ? undefined : model.findMovie(row.movieId);
    const isTrusted =
      own !== undefined &&
      (!row.title || [null, row.title].includes(catalogue.detail(own, 'title')));
    return { row, movie: whole[at] ?? series[at] ?? (isTrusted ? own : undefined) };
  });
  // Of two rows on one day, the upper is the later where the file is newest first.
  const isNewestFirst = (rows[0].timestamp ?? 0) > (rows.at(-1)?.timestamp ?? 0);
  const matched = (isNewestFirst ? found.toReversed() : found)
    .flatMap(({ row, movie }) =>
      movie === undefined ? [] : { row, movie: catalogue.describe(movie) },
    )
    .sort((a, b) => (a.row.timestamp ?? 0) - (b.row.timestamp ?? 0));
  const isDated = rows.some(({ timestamp }) => timestamp !== undefined);
  return {
    events: matched.map(({ row: { type, share, timestamp }, movie: { movieId } }) => ({
      movieId,
      type,
      value: share && clampToScale(asWritten(share * scale.high), scale),
      timestamp: timestamp ?? (isDated ? 0 : undefined),
    })),
    movies: matched.map(({ movie }) => movie),
    unmatched: found.flatMap(({ row: { line, title, year, imdbId, tmdbId, movieId }, movie }) =>
      movie === undefined
        ? { line, name: `${title ?? imdbId ?? tmdbId ?? movieId ?? ''}${year ? ` (${year})` : ''}` }
        : [],
    ),
  };
}
