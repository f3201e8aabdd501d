import {
  integerColumn,
  movieId,
  named,
  numberColumn,
  ownMovieId,
  tagId,
  textColumn,
} from './columns.js';
import type { FileTable, Layout } from './layout.js';

const published = { unquotedWith: '\t', nullMark: '\\N' };

const movies: FileTable = {
  ...published,
  file: named('movies'),
  usualName: 'movies.dat (beside actors.dat)',
  key: 'movie_id',
  columns: [
    ownMovieId,
    textColumn('title', 'title', 'movietitle', 'name'),
    integerColumn('year', 'year'),
    numberColumn('rating', 'rating', 'avgrating', 'averagerating'),
    {
      ...integerColumn('ratings', 'ratings', 'numratings', 'numberofratings', 'votes'),
      label: 'number of ratings',
    },
  ],
};

const actors: FileTable = {
  ...published,
  file: named('actors'),
  usualName: 'actors.dat',
  columns: [
    movieId,
    { ...textColumn('name', 'name', 'actor', 'actorname'), type: 'verbatim' },
    { ...integerColumn('position', 'position', 'castposition', 'ranking'), optional: true },
  ],
};

const genres: FileTable = {
  ...published,
  file: named('genres'),
  usualName: 'genres.dat',
  columns: [movieId, { ...textColumn('genre', 'genre'), nullable: false }],
};

const tags: FileTable = {
  ...published,
  file: named('tags'),
  usualName: 'tags.dat (beside actors.dat)',
  columns: [movieId, tagId],
};

const tagNames: FileTable = {
  ...published,
  file: named('tag[-_ ]names'),
  usualName: 'tag_names.dat',
  key: 'tag_id',
  columns: [tagId, textColumn('tag', 'tag', 'name')],
};

/**
 * Movies with their actors. MovieLens has a `movies.dat` and a `tags.dat` too, with other columns:
 * so those two do not mark this layout, and its tables have names of their own.
 */
export const castLayout: Layout = {
  mainTables: ['cast_actors', 'cast_genres', 'cast_tag_names'],
  tables: {
    cast_movies: [movies],
    cast_actors: [actors],
    cast_genres: [genres],
    cast_tags: [tags],
    cast_tag_names: [tagNames],
  },
};
