import { EVENT_FIELDS } from '../../../models/events/event-fields.js';
import {
  movieColumn,
  movieId,
  named,
  ownMovieId,
  tagId,
  textColumn,
  time,
  userId,
} from './columns.js';
import type { DerivedTable, FileTable, Layout } from './layout.js';

export const ratings: FileTable = {
  file: named('ratings'),
  usualName: 'ratings.csv',
  columns: [
    { ...userId, role: 'user' },
    { ...movieId, role: 'movie' },
    {
      name: 'rating',
      type: 'number',
      label: 'rating',
      headers: EVENT_FIELDS.value.headers,
      role: 'rating',
      optional: true,
      spelling: 'rating',
    },
    { ...time, role: 'time' },
  ],
};

const title = movieColumn('title');

export const listedMovies: FileTable = {
  file: named('movies'),
  usualName: 'movies.csv',
  key: 'movie_id',
  columns: [ownMovieId, title, { ...movieColumn('genres'), optional: true, takesRest: true }],
};

const tags: FileTable = {
  file: named('tags'),
  usualName: 'tags.csv',
  columns: [userId, movieId, { ...textColumn('tag', 'tag', 'tags'), type: 'verbatim' }, time],
};

const links: FileTable = {
  file: named('links'),
  key: 'movie_id',
  columns: [ownMovieId, movieColumn('imdbId'), { ...movieColumn('tmdbId'), optional: true }],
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
  encoding: 'Windows-1252',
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

/** An aggregate: the genres in the order of a key, joined by bars. */
const joinedGenres = (key: string): string =>
  `array_join(transform(sort_array(collect_list(struct(${key}, genre))), entry -> entry.genre), '|')`;

const moviesWithNamedFlags: DerivedTable = {
  needs: ['flagged_movies', 'genre_names'],
  sql: `SELECT movie_id, title, genres FROM flagged_movies LEFT JOIN (
          SELECT movie_id, ${joinedGenres('flag')} AS genres
          FROM flagged_movies JOIN genre_names ON trim(split_part(flags, '|', flag::INTEGER + 1)) = '1'
          GROUP BY movie_id) USING (movie_id)`,
};

const moviesWithUnnamedFlags: DerivedTable = {
  needs: ['flagged_movies'],
  sql: 'SELECT movie_id, title, NULL::STRING AS genres FROM flagged_movies',
};

const movieGenres: DerivedTable = {
  needs: ['listed_movies'],
  sql: `SELECT movie_id, min_by(genre, place) AS genre, min(place)::INTEGER AS place
        FROM (SELECT movie_id, place, trim(split_part(genres, '|', place)) AS genre
              FROM (SELECT *, explode(sequence(1, length(genres) - length(replace(genres, '|', '')) + 1)) AS place
                    FROM listed_movies))
        WHERE lower(genre) NOT IN ('', '(no genres listed)')
        GROUP BY movie_id, lower(genre)`,
};

/** `year` is the SQL of a year that `listed_movies` gives apart from the title. */
export const moviesTable = (year = 'NULL'): DerivedTable => ({
  needs: ['listed_movies', 'movie_genres'],
  // A series gives its span, "(2006–2007)", and counts from its first year.
  sql: `SELECT movie_id, title,
          coalesce(${year}, try_cast(regexp_extract(title, '[(]([0-9]{4})(?:[-–] *(?:[0-9]{4})?)?[)]+$', 1) AS INTEGER)) AS year,
          coalesce(joined, '') AS genres
        FROM listed_movies LEFT JOIN (
          SELECT movie_id, ${joinedGenres('place')} AS joined
          FROM movie_genres GROUP BY movie_id) USING (movie_id)`,
});

/**
 * Every MovieLens release, the piped files and a user's own ratings. They differ mostly in
 * delimiter and header, which are detected for each file.
 */
export const ratingsLayout: Layout = {
  mainTables: ['ratings'],
  tables: {
    ratings: [ratings, { ...ratings, file: /^u\.data$/ }],
    movies: [moviesTable()],
    movie_genres: [movieGenres],
    // The other fields of a movie, of which only a file's header can show that it has any.
    movie_details: [],
    tags: [tags],
    links: [links],
    genome_scores: [genomeScores],
    genome_tags: [genomeTags],
    listed_movies: [listedMovies, moviesWithNamedFlags, moviesWithUnnamedFlags],
    flagged_movies: [flaggedMovies],
    genre_names: [genreNames],
  },
  steps: [
    'listed_movies',
    'flagged_movies',
    'genre_names',
    'movie_rows',
    'detail_rows',
    'rating_rows',
    'acts',
    'viewing_rows',
  ],
};
