import type { Id } from '../../../models/ids.js';
import { seededRandom } from '../../../common/random.js';
import { indexes } from '../../support/numbers.js';
import { csv } from '../../support/trained.js';

// A made-up data set. Its values come from few choices, so that ties are everywhere.

export interface ShopRating {
  readonly userId: Id;
  readonly movieId: Id;
  readonly rating: number;
  readonly time: number | null;
}

export interface Shop {
  readonly movies: { movieId: Id; title: string | null; genres: string[] }[];
  /** In the order of the file, re-ratings included. */
  readonly ratings: ShopRating[];
  readonly tags: { userId: Id; movieId: Id; tag: string }[];
  readonly scores: { movieId: Id; tag: string; relevance: number }[];
}

const GENRES = ['Action', 'Comedy', 'Drama', 'Sci-Fi', 'War'];
const TAGS = ['funny', 'Funny', 'funny ', 'dark', "o'brien", '=1+1', 'épique', 'slow', ''];
const GENOME_TAGS = ['action', 'classic', 'thriller', 'cosy', 'long'];
/** Each side of two new years, in UTC. */
const TIMES = [946684799, 946684800, 978307199, 978307200, 1_100_000_000, 1_200_000_000, null];

export function videoShop(seed: number, hasTextIds: boolean): Shop {
  const random = seededRandom(seed);
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const ids = (count: number, ...texts: Id[]) => [...indexes(count), ...(hasTextIds ? texts : [])];
  const users = ids(30, '007', 'zoe', '__proto__', 4294967297);
  const listed = ids(40, 'tt01', '007');
  const rated = [...listed.slice(3), 900000];
  const scored = [...listed.slice(1).filter(() => random() < 0.8), 5, 900000];

  const ratings = indexes(260).map(() => ({
    userId: pick(users),
    movieId: pick(rated),
    rating: pick([0.5, 2, 3.7, 4, 4.5, 5]),
    time: pick(TIMES),
  }));
  return {
    movies: listed.map((movieId, at) => ({
      movieId,
      title: at === 7 ? null : `Tape ${at % 35} (1990)`,
      genres: GENRES.filter(() => random() < 0.35),
    })),
    ratings,
    tags: indexes(300).map(() => {
      // A tagger who rated nothing has an id that sorts before the others' texts.
      const stranger = { userId: pick([...users, hasTextIds ? '+1' : 99]), movieId: pick(listed) };
      const { userId, movieId } = random() < 0.6 ? pick(ratings) : stranger;
      return { userId, movieId, tag: pick(TAGS) };
    }),
    scores: scored.flatMap((movieId) =>
      GENOME_TAGS.filter((_, at) => at === 0 || random() < 0.85).map((tag) => ({
        movieId,
        tag,
        relevance: pick([0.125, 0.5, 0.75, 0.875, 1]),
      })),
    ),
  };
}

export function filesOf({ movies, ratings, tags, scores }: Shop) {
  return {
    'ratings.csv': csv([
      ['userId', 'movieId', 'rating', 'timestamp'],
      ...ratings.map(({ userId, movieId, rating, time }) => [userId, movieId, rating, time ?? '']),
    ]),
    'movies.csv': csv([
      ['movieId', 'title', 'genres'],
      ...movies.map(({ movieId, title, genres }) => [
        movieId,
        title ?? '',
        genres.join('|') || '(no genres listed)',
      ]),
    ]),
    'tags.csv': csv([
      ['userId', 'movieId', 'tag', 'timestamp'],
      ...tags.map(({ userId, movieId, tag }) => [userId, movieId, tag, 1e9]),
    ]),
    'genome-tags.csv': csv([['tagId', 'tag'], ...GENOME_TAGS.map((tag, at) => [at + 1, tag])]),
    'genome-scores.csv': csv([
      ['movieId', 'tagId', 'relevance'],
      ...scores.map(({ movieId, tag, relevance }) => [
        movieId,
        GENOME_TAGS.indexOf(tag) + 1,
        relevance,
      ]),
    ]),
  };
}
