import type { Question } from '../exchanges.js';

// What the recorder asks. Each recording holds its own questions, so these may change.

type Row = [userId: number | string, movieId: number | string, rating: number, timestamp?: number];

const get = (path: string): Question => ({ ask: `GET ${path}` });
const post = (path: string, body: object | string): Question => ({ ask: `POST ${path}`, body });
const recommend = (body: object) => post('/recommend', { n: 3, ...body });
const write = (key: string | undefined, ...rows: Row[]): Question => ({
  ...post('/ratings', {
    ratings: rows.map(([userId, movieId, rating, timestamp]) => ({
      userId,
      movieId,
      rating,
      timestamp,
    })),
  }),
  headers: key ? { 'Idempotency-Key': key } : undefined,
});

const ALGORITHMS = ['best', 'als', 'baseline', 'content', 'popular'];
const VISITOR = [
  { movieId: 1, rating: 5 },
  { movieId: 'blue-film', rating: 4.5 },
  { movieId: 2, rating: 1 },
  { movieId: 'unheard-of', rating: 5 },
];
const FILTERS = [
  { genres: ['drama', 'Crime'] },
  { keywords: ['Horror', 'Romance'] },
  { keywords: ['Comedy'], minJaccard: 1 },
  { minYear: 1990, maxYear: 1995 },
  { minRatings: 16 },
  { movieIds: [36, 38, '0042', 999], excludeMovieIds: [38] },
  { offset: 4 },
];
const UNRELEASED = { action: 0.9, witty: 0.7, naïve: 0.1 };

const predictions = (...pairs: (number | string)[][]) =>
  [undefined, 'baseline'].map((algorithm) =>
    post('/predict', { algorithm, pairs: pairs.map(([userId, movieId]) => ({ userId, movieId })) }),
  );

export const reads = [
  post('/recommend', { userId: '1' }),
  recommend({}),
  ...ALGORITHMS.flatMap((algorithm) => [
    recommend({ algorithm, userId: 'ann', n: 2, explain: true }),
    recommend({ algorithm, userId: '007' }),
    recommend({ algorithm, ratings: VISITOR, n: 1, explain: true }),
    recommend({ algorithm, userId: 2, ratings: VISITOR }),
    recommend({ algorithm, userId: 'nobody', n: 2 }),
  ]),
  ...['best', 'als'].flatMap((algorithm) =>
    FILTERS.map((filter) => recommend({ algorithm, userId: 7, n: 2, ...filter })),
  ),
  recommend({ algorithm: 'content', userId: 37 }),
  ...predictions([1, 2], [7, 5], ['007', 5], ['zoë', '0042'], [3, 38], ['nobody', 1], [1, 'none']),
  post('/top-users', { movieId: 1 }),
  post('/top-users', { movieId: 'blue-film', k: 4, minLikes: 4, excludeRated: true }),
  post('/top-users', { tags: UNRELEASED, k: 4 }),
  post('/reverse-nn', { movieId: 38, bins: 4, limit: 3, offset: 2 }),
  post('/reverse-nn', { movieId: 3, nearest: 3 }),
  post('/reverse-nn', { tags: UNRELEASED, minSimilarity: 0.8 }),
  {
    ...post('/reverse-nn', { movieId: 3, minSimilarity: 0.9, limit: 1 }),
    headers: { Accept: 'application/x-ndjson' },
  },
  ...[
    '/movies?q=the+cafe',
    '/movies?q=pict&n=3',
    ...[1, 3, 36, 37, 38, 999, '0042', 'blue-film'].map((id) => `/movies/${id}`),
    '/movies/1/similar',
    '/movies/37/similar?n=3',
    ...['tags', 'ratings', 'keywords'].map((by) => `/movies/blue-film/similar?n=3&by=${by}`),
    '/users/1',
    '/users/007?limit=2&offset=1',
    '/users/zo%C3%AB?limit=1',
    '/users/37?limit=1',
    '/users/1/similar',
    '/users/ann/similar?k=3',
    '/users/37/similar',
    '/keywords/average?keyword=drama&keyword=Crime',
    '/keywords/average?keyword=Opera',
    '/tags',
    '/model',
    '/reports',
    '/reports/movie-averages?limit=2&offset=35',
    '/healthz',
    '/readyz',
    '/',
  ].map(get),
  post('/lookup', { queries: [['Drama', 'crime'], ['Opera']], n: 3 }),
  post('/lookup', { queries: [['Horror', 'Romance', 'Crime']], minJaccard: 0.3, n: 2 }),
];

export const refusals = [
  post('/recommend', '{"n":'),
  ...[{ nonsense: 1 }, { n: 0 }, { n: 'ten' }, { algorithm: 'nonsense' }].map(recommend),
  recommend({ ratings: [{ movieId: 1, rating: 11 }] }),
  post('/predict', { pairs: [{ userId: 1 }] }),
  ...[{}, { movieId: 'none' }, { movieId: 37 }, { tags: { nonsense: 1 } }].map((body) =>
    post('/top-users', body),
  ),
  post('/reverse-nn', { movieId: 1, nearest: 0 }),
  post('/lookup', { queries: 'Drama' }),
  { ...recommend({}), headers: { 'Content-Type': 'application/json; charset=latin1' } },
  write(undefined, [1, 1, 5]),
  ...[
    '/nonsense',
    '/recommend',
    '/movies/42',
    '/movies/1/similar?by=nonsense',
    '/movies/37/similar?by=tags',
    '/users/nobody',
    '/users/1?limit=-1',
    '/keywords/average',
    '/reports/nonsense',
  ].map(get),
];

export const API_KEY = 'made-up-key';

export const withKey = [
  get('/tags'),
  ...['wrong', API_KEY].map((key) => ({
    ...get('/tags'),
    headers: { Authorization: `Bearer ${key}` },
  })),
  get('/healthz'),
];

/** The store's second version is trained on these. */
export const earlyWrites = [
  write('order-1', [1, 2, 0.5, 1.3e9], ['newcomer', 1, 5, 1.3e9], ['newcomer', 38, 4.5, 1.31e9]),
  // User 4 is in no later batch, so a replay from the wrong place would fold them in anew.
  write('order-4', [4, 6, 2.5, 1.3e9]),
  // With no time. A later batch replaces it, so that both logs give the same answers.
  write('order-2', ['007', 5, 1]),
];

export const lateWrites = [
  write(undefined, ['007', 5, 5, 7], [37, 3, 5, 1.32e9], ['🎬', 'new-movie', 3.5, 2 ** 32 - 1]),
  write(undefined, [1, 2, 3, 1.25e9], ['newcomer', 9, 2, 0]),
];

const logReads = [
  ...ALGORITHMS.map((algorithm) => recommend({ algorithm, userId: 'newcomer', n: 2 })),
  ...['best', 'als'].map((algorithm) => recommend({ algorithm, userId: 1, n: 1, explain: true })),
  ...predictions([1, 2], ['007', 5], ['newcomer', 3], [4, 38], [4, 'new-movie']),
  post('/top-users', { movieId: 38, k: 4 }),
  post('/reverse-nn', { movieId: 3, nearest: 2 }),
  ...[
    '/movies/2',
    '/movies/5',
    '/movies/new-movie',
    '/users/1?limit=1',
    '/users/newcomer',
    '/users/%F0%9F%8E%AC',
    '/users/37/similar?k=3',
    '/keywords/average?keyword=Horror',
    '/reports/movies-rated-per-year',
  ].map(get),
];

export const withLog = [
  ...logReads,
  // Were these stored again, they would undo later ratings of movies 2 and 5.
  ...earlyWrites,
  write('order-1', [1, 2, 4, 1.3e9]),
  write(undefined, [1, 2, 11]),
  write('order-3', ['newcomer', 3, 5, 1.4e9], ['latecomer', '0042', 4.5, 1.4e9]),
];

export const afterWrite = [
  ...['/movies/2', '/movies/5', '/users/newcomer', '/users/latecomer'].map(get),
  ...['best', 'als', 'content'].map((algorithm) =>
    recommend({ algorithm, userId: 'latecomer', n: 2 }),
  ),
  post('/top-users', { movieId: '0042', k: 3 }),
];

/** Run in the recording's folder. */
export const commands = [
  'evaluate --data data --rank 4 --algorithms als,baseline,content,popular --format json',
  'report top-users --data converted --param movieId=blue-film --format json',
  'report movies-by-genre --data converted --param genres=drama,crime --param match=all --format csv',
  'models list --model store',
  'train --data data',
].map((line) => line.split(' '));
