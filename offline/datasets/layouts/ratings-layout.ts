import { movieId, named, ownMovieId, tagId, textColumn, time, userId } from './columns.js';
import type { DerivedTable, FileTable, Layout } from './layout.js';

const ratings: FileTable = {
  file: named('ratings'),
  usualName: 'ratings.csv',
  columns: [
    { ...userId, role: 'user' },
    { ...movieId, role: 'movie' },
    {
      name: 'rating',
      type: 'number',
      label: 'rating',
      headers: [
        'rating',
        'ratings',
        'userrating',
        'movierating',
        'bookrating',
        'stars',
        'score',
        'rate',
      ],
      role: 'rating',
      optional: true,
      fallback: 5,
    },
    { ...time, role: 'time' },
  ],
};

const title = textColumn('title', 'title', 'movietitle', 'name', 'moviename');

const listedMovies: FileTable = {
  file: named('movies'),
  usualName: 'movies.csv',
  key: 'movie_id',
  columns: [
    ownMovieId,
    title,
    { ...textColumn('genres', 'genres', 'genre', 'keywords'), optional: true, takesRest: true },
  ],
};

const tags: FileTable = {
  file: named('tags'),
  usualName: 'tags.csv',
  columns: [userId, movieId, { ...textColumn('tag', 'tag', 'tags'), type: 'verbatim' }, time],
};

const links: FileTable = {
  file: named('links'),
  key: 'movie_id',
  columns: [
    ownMovieId,
    textColumn('imdb_id', 'imdbid', 'imdb'),
    { ...textColumn('tmdb_id', 'tmdbid', 'tmdb'), optional: true },
  ],
};

const genomeScores: FileTable = {
  file: named('genome[-_ ]scores'),
  usualName: 'genome-scores.csv',
  columns: [
    movieId,
    tagId,
    { name: 'relevance', type: 'number', label: 'relevance', headers: ['relevance', 'score'] },
  ],
};

const genomeTags: FileTable = {
  file: named('genome[-_ ]tags'),
  usualName: 'genome-tags.csv',
  key: 'tag_id',
  columns: [tagId, { ...textColumn('tag', 'tag', 'name'), nullable: false }],
};

/** MovieLens 100K marks a movie's genres with a flag each, and names them in another file. */
const flaggedMovies: FileTable = {
  file: /^u\.item$/,
  key: 'movie_id',
  unquotedWith: '|',
  latin1: true,
  columns: [
    ownMovieId,
    title,
    textColumn('release_date', 'releasedate'),
    textColumn('video_release_date', 'videoreleasedate'),
    textColumn('url', 'imdburl'),
    { name: 'flags', type: 'flags', label: 'list of genre flags', headers: [] },
  ],
};

const genreNames: FileTable = {
  file: /^u\.genre$/,
  key: 'flag',
  columns: [
    { ...textColumn('genre', 'genre'), nullable: false },
    { name: 'flag', type: 'number', label: 'genre number', headers: ['id'] },
  ],
};

const moviesWithNamedFlags: DerivedTable = {
  needs: ['flagged_movies', 'genre_names'],
  sql: `SELECT movie_id, title,
          (SELECT string_agg(genre, '|' ORDER BY flag) FROM genre_names
           WHERE trim(split_part(flags, '|', flag::INTEGER + 1)) = '1') AS genres
        FROM flagged_movies`,
};

const moviesWithUnnamedFlags: DerivedTable = {
  needs: ['flagged_movies'],
  sql: 'SELECT movie_id, title, NULL::VARCHAR AS genres FROM flagged_movies',
};

const movieGenres: DerivedTable = {
  needs: ['listed_movies'],
  sql: `SELECT movie_id, arg_min(genre, place) AS genre, min(place)::INTEGER AS place
        FROM (SELECT movie_id, trim(unnest(names)) AS genre, generate_subscripts(names, 1) AS place
              FROM (SELECT movie_id, string_split(genres, '|') AS names FROM listed_movies))
        WHERE lower(genre) NOT IN ('', '(no genres listed)')
        GROUP BY movie_id, lower(genre)`,
};

const movies: DerivedTable = {
  needs: ['listed_movies', 'movie_genres'],
  // A series gives its span, "(2006–2007)", and counts from its first year.
  sql: String.raw`
    SELECT movie_id, title,
      try_cast(regexp_extract(title, '\((\d{4})(?:[-–]\s*(?:\d{4})?)?\)+$', 1) AS INTEGER) AS year,
      coalesce(joined, '') AS genres
    FROM listed_movies LEFT JOIN (
      SELECT movie_id, string_agg(genre, '|' ORDER BY place) AS joined
      FROM movie_genres GROUP BY movie_id) USING (movie_id)`,
};

/**
 * Every MovieLens release, the piped files and a user's own ratings. They differ mostly in
 * delimiter and header, which are detected for each file.
 */
export const ratingsLayout: Layout = {
  mainTables: ['ratings'],
  tables: {
    ratings: [ratings, { ...ratings, file: /^u\.data$/ }],
    movies: [movies],
    movie_genres: [movieGenres],
    tags: [tags],
    links: [links],
    genome_scores: [genomeScores],
    genome_tags: [genomeTags],
    listed_movies: [listedMovies, moviesWithNamedFlags, moviesWithUnnamedFlags],
    flagged_movies: [flaggedMovies],
    genre_names: [genreNames],
  },
  steps: ['listed_movies', 'flagged_movies', 'genre_names'],
};
