import { indexes } from '../../../support/numbers.js';
import {
  chooser,
  descending,
  distinct,
  type Given,
  known,
  least,
  lines,
  most,
  sorted,
} from './harness.js';

const choose = chooser(5);
const NAMES = [
  '',
  "O'Actor",
  '"Quoted" Actor',
  'Actor A ',
  ...[...'ABCDEFGHIJKL'].map((letter) => `Actor ${letter}`),
];
const TAGS = ['good', 'not so good', 'bad', 'badly good', 'Good', '100%', 'other'];

const movies = indexes(30).map((at) => ({
  movieId: 30 - at,
  title: `Movie ${at % 23}`,
  year: choose([2004, 2005, 2006, 2011, null]),
  rating: choose([0, 3.9, 4, 4, 4.5, 4.5, null]),
  ratings: choose([0, 5, 90, 90, null]),
  actors: [
    ...indexes(choose([0, 1, 2, 4])).map(() => choose(NAMES)),
    ...(at % 12 === 1 ? ['Actor Y', 'Actor Z'] : []),
    ...(at === 3 ? NAMES : []),
    ...(at > 24 ? [`Actor ${at}`] : []),
  ],
  genres: indexes(choose([0, 1, 3])).map(() => choose(['Drama', 'Comedy', 'War', 'Noir'])),
  tags: indexes(choose([0, 2, 3])).map(() => choose(TAGS)),
}));

type Movie = (typeof movies)[number];

export const castFiles = {
  'movies.dat': lines(movies.map((m) => [m.movieId, m.title, m.year, m.rating, m.ratings])),
  'actors.dat': lines([
    ...movies.flatMap((m) => m.actors.map((name, place) => [m.movieId, name, place])),
    [30, null, null],
  ]),
  'genres.dat': lines(movies.flatMap((m) => m.genres.map((genre) => [m.movieId, genre]))),
  'tags.dat': lines(movies.flatMap((m) => m.tags.map((tag) => [m.movieId, TAGS.indexOf(tag)]))),
  'tag_names.dat': lines(TAGS.map((tag, id) => [id, tag])),
};

const byId = sorted(movies, (movie) => [movie.movieId]);
const byTitle = sorted(byId, (movie) => [movie.title]);
const actors = distinct(movies.flatMap((movie) => movie.actors)).sort();
const moviesOf = (name: string) => byTitle.filter((movie) => movie.actors.includes(name));
const ratingsOf = (some: Movie[]) => known(some.map((movie) => movie.rating));
const isRated = (movie: Movie) => (movie.ratings ?? 0) > 0;
const isAt = (end: typeof most, some: Movie[]) => (movie: Movie) =>
  movie.rating !== null && movie.rating === end(ratingsOf(some));
const hasHit = (name: string, bar: string) => ratingsOf(moviesOf(name)).some((r) => r >= +bar);
const hasFlop = (name: string, bar: string) => ratingsOf(moviesOf(name)).some((r) => r < +bar);
const noFlop = (bar: string) => actors.filter((name) => hasHit(name, bar) && !hasFlop(name, bar));

function similarity(x: Movie, y: Movie) {
  const share = (own: string[], other: string[]) =>
    distinct(own).filter((trait) => other.includes(trait)).length / (distinct(own).length || 1);
  const years = x.year === null || y.year === null ? 0 : 1 - Math.abs(x.year - y.year) / 2011;
  const ratings = 1 - Math.abs((x.rating ?? 0) - (y.rating ?? 0)) / 4.5;
  const shares = share(x.actors, y.actors) + share(x.tags, y.tags) + share(x.genres, y.genres);
  return 20 * (shares + years + ratings);
}

export const plainCastReports: Record<string, (given: Given) => object[]> = {
  filmography: ({ actor }) =>
    moviesOf(actor).map(({ movieId, title, year }) => ({ movieId, title, year })),
  cast: ({ title }) =>
    actors
      .filter((name) => moviesOf(name).some((m) => m.title === title))
      .map((name) => ({ name })),
  'genre-counts': ({ minMovies = '1000' }) => {
    const counts = distinct(movies.flatMap((movie) => movie.genres)).map((genre) => ({
      genre,
      movies: movies.filter((movie) => movie.genres.includes(genre)).length,
    }));
    return sorted(counts, (row) => [row.movies, row.genre]).filter(
      (row) => row.movies > +minMovies,
    );
  },
  'movies-by-year': () =>
    sorted(byId, (movie) => [movie.year, descending(movie.rating)]).map(
      ({ movieId, title, year, rating }) => ({ movieId, title, year, rating }),
    ),
  'split-opinion': ({ positive = 'good', negative = 'bad' }) =>
    byTitle
      .filter(({ tags }) =>
        [positive, negative].every((word) => tags.some((t) => t.includes(word))),
      )
      .map(({ movieId, title }) => ({ movieId, title })),
  'rating-extremes': () => {
    const rated = byId.filter(isRated);
    const mostRated = rated.filter((m) => m.ratings === most(known(rated.map((r) => r.ratings))));
    return Object.entries({
      'most-rated': mostRated,
      highest: rated.filter(isAt(most, rated)),
      lowest: rated.filter(isAt(least, rated)),
      'most-rated-and-highest': mostRated.filter(isAt(most, rated)),
      'most-rated-and-lowest': mostRated.filter(isAt(least, rated)),
    }).flatMap(([kind, some]) =>
      some.map(({ movieId, title, year, rating, ratings }) => ({
        kind,
        movieId,
        title,
        year,
        rating,
        ratings,
      })),
    );
  },
  'yearly-extremes': ({ from = '2005', to = '2011' }) =>
    indexes(+to - +from + 1).flatMap((offset) => {
      const rated = byTitle.filter((movie) => isRated(movie) && movie.year === +from + offset);
      return Object.entries({ lowest: least, highest: most }).flatMap(([kind, end]) =>
        rated
          .filter(isAt(end, rated))
          .map(({ year, movieId, title, rating }) => ({ year, kind, movieId, title, rating })),
      );
    }),
  'no-flop-actors': ({ minRating = '4' }) =>
    sorted(
      noFlop(minRating).map((name) => ({ name, movies: moviesOf(name).length })),
      (row) => [-row.movies],
    ),
  'no-flop-summary': ({ minRating = '4' }) => [
    {
      high: actors.filter((name) => hasHit(name, minRating)).length,
      low: actors.filter((name) => hasFlop(name, minRating)).length,
      noFlop: noFlop(minRating).length,
    },
  ],
  'actor-longevity': () => {
    const spans = actors.map((name) => {
      const dated = known(moviesOf(name).map((movie) => movie.year));
      const [firstYear, lastYear] = [least(dated), most(dated)];
      return { name, firstYear, lastYear, years: firstYear && lastYear && lastYear - firstYear };
    });
    return sorted(spans, (row) => [descending(row.years)]);
  },
  'constant-co-stars': ({ actor }) =>
    actors
      .filter((name) => name !== actor && moviesOf(actor).every((m) => m.actors.includes(name)))
      .map((name) => ({ name })),
  'constant-co-stars-summary': ({ actor }) => {
    const own = moviesOf(actor);
    const coActors = distinct(own.flatMap((movie) => movie.actors));
    const isCast = coActors.flatMap((name) => own.map((movie) => movie.actors.includes(name)));
    const missing = isCast.filter((is) => !is).length;
    return [{ coActors: coActors.length, combinations: isCast.length, missing }];
  },
  'co-actor-counts': (given) => {
    const counts = ('actor' in given ? [given.actor] : actors).map((name) => ({
      name,
      coActors: distinct(moviesOf(name).flatMap((movie) => movie.actors)).length - 1,
    }));
    return sorted(counts, (row) => [-row.coActors]);
  },
  'similar-movies': ({ movieId, title, n = '10' }) => {
    const target = byId.find((movie) => movie.movieId === +movieId || movie.title === title)!;
    const scored = byId
      .filter((movie) => movie !== target)
      .map((m) => ({
        movieId: m.movieId,
        title: m.title,
        rating: m.rating,
        similarity: similarity(target, m),
      }));
    return sorted(scored, (row) => [descending(row.similarity)]).slice(0, +n);
  },
};
