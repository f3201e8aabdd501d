import type { Rating } from '../../models/ratings/ratings.js';
import { seededRandom } from '../../common/random.js';
import { csv, ratingsCsv } from './trained.js';

// A made-up data set, small enough for brute force. Each user favours one of four genres.

export const GENRES = ['Comedy', 'Horror', 'Drama', 'Sci-Fi'];
const SIDE_GENRES = ['Romance', 'Crime', 'War', 'Musical'];
export const TAGS = Array.from({ length: 21 }, (_, i) => `mood ${i + 1}`);

/** The odd ones out. */
export const MOVIE = { twin: 90, withoutVector: 91, unrated: 95, western: 96, unlisted: 999 };
export const USER = { withoutLikes: 171, firstTwin: 181 };

const random = seededRandom(7);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

export const movies = upTo(96).map((movieId) => {
  const year = 1980 + (movieId % 30);
  const genres = [GENRES[movieId % 4], ...SIDE_GENRES.filter(() => random() < 0.3)];
  return {
    movieId,
    title: `Picture ${movieId} (${year})`,
    year,
    genres: movieId === MOVIE.western ? ['Western'] : genres,
  };
});

/** A score of 0 is left out of the file. */
export const vectors = new Map<number, number[]>();
for (const movieId of [...upTo(89), MOVIE.unrated]) {
  const score = (tag: number) => 0.5 * random() + (tag % 4 === movieId % 4 ? 0.5 : 0);
  vectors.set(
    movieId,
    TAGS.map((_, tag) => (random() < 0.1 ? 0 : Number(score(tag).toFixed(4)))),
  );
}
vectors.set(MOVIE.twin, vectors.get(MOVIE.twin - 4)!);

export const ratings: Rating[] = [];
for (const userId of upTo(180)) {
  for (const movieId of [...upTo(94), MOVIE.unlisted]) {
    const favoured = movieId % 4 === userId % 4;
    if (random() > (favoured ? 0.55 : 0.1)) continue;
    const drawn = favoured ? 3.5 + Math.floor(4 * random()) / 2 : 1 + Math.floor(8 * random()) / 2;
    const rating = userId === USER.withoutLikes ? Math.min(drawn, 4) : drawn;
    ratings.push({ userId, movieId, rating, timestamp: 1e9 + Math.floor(1e8 * random()) });
  }
}
// Users 181 to 200 are five copies each of users 1 to 4, so that similarities tie.
for (let userId = USER.firstTwin; userId <= 200; userId++) {
  const own = ratings.filter((rating) => rating.userId === 1 + ((userId - 1) % 4));
  ratings.push(...own.map((rating) => ({ ...rating, userId })));
}

export const files = {
  'ratings.csv': ratingsCsv(ratings.map((r) => [r.userId, r.movieId, r.rating, r.timestamp])),
  'movies.csv': csv([
    ['movieId', 'title', 'genres'],
    ...movies.map(({ movieId, title, genres }) => [movieId, title, genres.join('|')]),
  ]),
  'links.csv': 'movieId,imdbId,tmdbId\n1,0000123,456\n',
  'genome-tags.csv': csv([['tagId', 'tag'], ...TAGS.map((tag, i) => [i + 1, tag])]),
  'genome-scores.csv': csv([
    ['movieId', 'tagId', 'relevance'],
    ...[...vectors].flatMap(([movieId, vector]) =>
      vector.flatMap((score, tag) => (score > 0 ? [[movieId, tag + 1, score]] : [])),
    ),
  ]),
};

export const movieIds = [...upTo(96), MOVIE.unlisted];

/** A vector as the `tags` of a request. */
export const asTags = (vector: readonly number[]) =>
  Object.fromEntries(vector.map((relevance, tag) => [TAGS[tag], relevance]));
