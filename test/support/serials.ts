import { seededRandom } from '../../common/random.js';
import { indexes } from './numbers.js';
import { csv, ratingsCsv } from './trained.js';

// Made-up data with more movies than the ranker has candidates. Each user favours one of four genres,
// comes in visits, and mostly watches the second film of a series right after the first.

export const GENRES = ['Comedy', 'Horror', 'Drama', 'Sci-Fi'];
export const DAY = 86_400;
const START = 12_000 * DAY;
const DAYS = 200;
/** Just after the last rating. */
export const END = START + DAYS * DAY;

/** Movies 1 to 40 are first films, and 41 to 80 their sequels. Those from 441 on are rare. */
export const movieIds = indexes(480).map((i) => i + 1);
export const FIRST_FILMS = movieIds.slice(0, 40);
export const sequelOf = (first: number) => first + 40;
export const RARE = movieIds.slice(440);
/** It comes out in the last days, and people of every taste watch it. */
export const HIT = 440;
export const genreOf = (id: unknown) => GENRES[Number(id) % 4];

const random = seededRandom(3);
const below = (count: number) => Math.floor(random() * count);

/** User, movie, rating and time. Each user's rows are oldest first. */
export const rows: number[][] = [];
for (let user = 1; user <= 400; user++) {
  const seen = new Set<number>();
  const days = new Set(indexes(4).map(() => below(DAYS)));
  for (const day of [...days].sort((a, b) => a - b)) {
    let time = START + day * DAY + below(DAY / 2);
    const watch = (movie: number, rating: number) => {
      if (!seen.has(movie)) rows.push([user, movie, rating, (time += 60)]);
      seen.add(movie);
    };
    if (day >= DAYS - 6) watch(HIT, 5);
    for (let left = 4; left > 0; left--) {
      const [kind, isFavoured] = [random(), random() < 0.93];
      const [first, count] = kind < 0.25 ? [1, 10] : kind < 0.98 ? [81, 89] : [441, 10];
      const genre = isFavoured ? user % 4 : below(4);
      const movie = first + 4 * below(count) + ((genre + 3) % 4);
      const rating = genre === user % 4 ? 4 + below(2) : 1 + below(3);
      watch(movie, rating);
      if (first === 1 && random() < 0.85) watch(sequelOf(movie), rating);
    }
  }
}

const titleOf = (id: number) => (id > 40 && id <= 80 ? `Tale${id - 40} 2` : `Tale${id}`);

export const files = {
  'ratings.csv': ratingsCsv(rows),
  'movies.csv': csv([
    ['movieId', 'title', 'genres'],
    ...movieIds.map((id) => [id, `${titleOf(id)} (${1990 + (id % 13)})`, genreOf(id)]),
  ]),
};
