import { headerKey } from '../../../common/split-table.js';
import { MOVIE_FIELDS } from '../../../models/catalogue/movie-fields.js';
import { EVENT_FIELDS } from '../../../models/events/event-fields.js';
import { MOVIE_COLUMN_NAMES, movieHeaders, ownMovieId, tagId } from '../layouts/columns.js';

/** The headers that Usher knows, by what they mean. They are in lower case, without separators. */
export const HEADERS = {
  user: EVENT_FIELDS.userId.headers,
  movie: EVENT_FIELDS.movieId.headers,
  ownMovie: ownMovieId.headers,
  rating: EVENT_FIELDS.value.headers,
  count: [
    'plays',
    'playcount',
    'count',
    'counts',
    'views',
    'viewcount',
    'watchcount',
    'watches',
    'timeswatched',
    'timesplayed',
    'numplays',
    'nplays',
    'numviews',
    'listens',
    'listencount',
    'frequency',
  ],
  thumb: [
    'thumb',
    'thumbs',
    'thumbsup',
    'thumbsvalue',
    'liked',
    'like',
    'isliked',
    'vote',
    'recommended',
    'isrecommended',
    'votedup',
  ],
  /** 1 where the user had the movie, and 0 where not. */
  flag: ['watched', 'seen', 'viewed', 'played', 'clicked', 'purchased'],
  /** Any of the above. */
  value: ['eventvalue', 'value', 'weight', 'label', 'preference', 'strength'],
  time: EVENT_FIELDS.timestamp.headers,
  event: EVENT_FIELDS.type.headers,
  duration: [
    'playduration',
    'watchduration',
    'viewduration',
    'durationwatched',
    'watchtime',
    'playtime',
    'viewtime',
    'timewatched',
    'secondswatched',
    'watchedseconds',
    'watchseconds',
    'secondsplayed',
    'minuteswatched',
    'watchedminutes',
    'watchminutes',
    'msplayed',
    'duration',
    'durationseconds',
    'durationsec',
    'durations',
    'durationms',
    'durationminutes',
    'durationmin',
  ],
  progress: [
    'progress',
    'percentcomplete',
    'percentwatched',
    'watchedpercent',
    'watchpercent',
    'watchedpercentage',
    'watchpercentage',
    'progresspercent',
    'percentage',
    'percent',
    'pctwatched',
    'watchedpct',
    'completion',
    'completionrate',
    'watchratio',
    'sharewatched',
  ],
  title: MOVIE_FIELDS.title.headers,
  genres: MOVIE_FIELDS.genres.headers,
  year: MOVIE_FIELDS.year.headers,
  series: MOVIE_FIELDS.seriesId.headers,
  imdb: MOVIE_FIELDS.imdbId.headers,
  /** Only TMDB's tables have these. */
  tmdbOnly: ['belongstocollection', 'voteaverage', 'originallanguage', 'posterpath'],
  /** A table of users or of genres has none of these. */
  movieOnly: [
    'overview',
    'plot',
    'synopsis',
    'cast',
    'directors',
    'director',
    'keywords',
    'runtime',
    'seriesid',
  ],
  tag: ['tag', 'tags'],
  tagId: tagId.headers.slice(0, 1),
  relevance: ['relevance'],
} satisfies Record<string, readonly string[]>;

export const KNOWN_HEADERS = Object.values(HEADERS).flat();

export const MOVIE_HEADERS = MOVIE_COLUMN_NAMES.flatMap(movieHeaders);

/** Whether the name of a column of values allows that they are something else than stars. */
export function isOtherThanStars(header = ''): boolean {
  const { count, thumb, flag, value } = HEADERS;
  return [...count, ...thumb, ...flag, ...value].includes(headerKey(header));
}
