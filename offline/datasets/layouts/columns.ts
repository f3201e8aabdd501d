import type { ColumnSpec } from './layout.js';

export const userId: ColumnSpec = {
  name: 'user_id',
  type: 'id',
  label: 'user',
  headers: idHeaders(
    'user',
    'customer',
    'member',
    'visitor',
    'viewer',
    'reviewer',
    'account',
  ).concat(
    'uid',
    idHeaders('profile', 'subscriber', 'person'),
    'custid',
    'username',
    'profilename',
  ),
};

export const movieId: ColumnSpec = {
  name: 'movie_id',
  type: 'id',
  label: 'movie',
  headers: idHeaders('movie', 'item', 'film', 'product', 'book', 'video').concat(
    'iid',
    'isbn',
    'asin',
    'sku',
    'parentasin',
    [
      'anime',
      'show',
      'series',
      'title',
      'content',
      'media',
      'asset',
      'programme',
      'program',
      'game',
      'track',
      'song',
    ].map((noun) => `${noun}id`),
  ),
};

/** In a file about movies, a bare `id` can mean nothing else. */
export const ownMovieId: ColumnSpec = { ...movieId, headers: [...movieId.headers, 'id'] };

export const tagId: ColumnSpec = {
  name: 'tag_id',
  type: 'id',
  label: 'tag id',
  headers: ['tagid', 'id'],
};

export const time: ColumnSpec = {
  name: 'time',
  type: 'time',
  label: 'time',
  headers: [
    'timestamp',
    'time',
    'datetime',
    'ratedat',
    'createdat',
    'date',
    'ts',
    'unixtime',
    'eventtime',
    'unixreviewtime',
  ],
  optional: true,
  nullable: true,
};

export function textColumn(name: string, ...headers: string[]): ColumnSpec {
  return { name, type: 'text', label: name.replaceAll('_', ' '), headers, nullable: true };
}

export function numberColumn(name: string, ...headers: string[]): ColumnSpec {
  return { ...textColumn(name, ...headers), type: 'number' };
}

export function integerColumn(name: string, ...headers: string[]): ColumnSpec {
  return { ...textColumn(name, ...headers), type: 'integer' };
}

/** Matches the names of a table's file. The stem is a pattern. */
export function named(stem: string): RegExp {
  return new RegExp(`^${stem}\\.(csv|tsv|dat|txt|parquet)$`);
}

/** Beside `movie_id`, a column `movie` holds titles: so every `…id` comes before any bare noun. */
function idHeaders(...nouns: string[]): string[] {
  return [...nouns.map((noun) => `${noun}id`), ...nouns];
}
