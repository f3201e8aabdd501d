import { randomLcg } from 'd3-random';

// Made-up data. Each user favours one of four genres.

type Id = number | string;

const random = randomLcg(11);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
const csv = (header: string, rows: Id[][]) => [header, ...rows, ''].join('\n');

const GENRES = ['Comedy', 'Horror', 'Drama', 'Sci-Fi'];
const TAGS = ['action', 'classic', 'thriller', 'quiet', 'witty', 'bleak', 'space', 'naïve'];

/** 37 has no tag vector, 38 no rating, 36 no year and no genre, and 999 is rated but not listed. */
const movies: Id[] = [...upTo(38), 'blue-film', '0042'];
/** 37 likes nothing. */
const users: Id[] = [...upTo(37), 'ann', '007', 'zoë'];

const ratings: Id[][] = [];
for (const [u, user] of users.entries()) {
  for (const [m, movie] of [...movies, 999].entries()) {
    const favoured = m % 4 === u % 4;
    if (movie === 38 || random() > (favoured ? 0.7 : 0.2)) continue;
    const stars = favoured ? 3.5 + Math.floor(4 * random()) / 2 : Math.ceil(9 * random()) / 2;
    const time = 1e9 + Math.floor(1e8 * random());
    ratings.push([user, movie, user === 37 ? Math.min(stars, 4) : stars, time]);
  }
}
// Rated twice: the later time wins, though its row comes first.
ratings.push([1, 2, 5, 1.2e9], [1, 2, 1, 1.15e9]);

function movieRow(movie: Id, m: number) {
  if (movie === 36) return [movie, 'Undated', '(no genres listed)'];
  const name = movie === 3 ? 'Café, The' : `Picture ${movie}`;
  const genres = [GENRES[m % 4], ...['Romance', 'Crime'].filter(() => random() < 0.35)];
  return [movie, `"${name} (${1980 + m})"`, genres.join('|')];
}

export const files = {
  'ratings.csv': csv('userId,movieId,rating,timestamp', ratings),
  'movies.csv': csv('movieId,title,genres', movies.map(movieRow)),
  'links.csv': csv('movieId,imdbId,tmdbId', [
    [1, '0000123', 456],
    [3, '7654321', ''],
    ['blue-film', '0000009', 9],
  ]),
  'tags.csv': csv(
    'userId,movieId,tag,timestamp',
    ratings
      .filter(() => random() < 0.1)
      .map(([user, movie, , time]) => [user, movie, TAGS[Math.floor(3 * random())], time]),
  ),
  'genome-tags.csv': csv(
    'tagId,tag',
    TAGS.map((tag, t) => [t + 1, tag]),
  ),
  'genome-scores.csv': csv(
    'movieId,tagId,relevance',
    movies.flatMap((movie, m) =>
      (movie === 37 ? [] : TAGS).map((_, t) => {
        const score = 0.5 * random() + (t % 4 === m % 4 ? 0.5 : 0);
        return [movie, t + 1, score.toFixed(4)];
      }),
    ),
  ),
};
