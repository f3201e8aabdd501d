import { compareIds } from '../../../models/ids.js';
import { mean } from '../../support/numbers.js';
import { distinct, type Facts, type PlainReport, sorted } from './plain-facts.js';

function ratedByYear({ ratings }: Facts) {
  const dated = ratings.flatMap(({ movieId, time }) =>
    time === null ? [] : [{ movieId, year: new Date(1000 * time).getUTCFullYear() }],
  );
  return sorted(dated.map(({ year }) => year)).map((year) => ({
    year,
    rated: dated.filter((row) => row.year === year).map((row) => row.movieId),
  }));
}

function winners(facts: Facts) {
  return ratedByYear(facts).map(({ year, rated }) => {
    const count = (id: unknown) => rated.filter((other) => other === id).length;
    const [movieId] = rated.toSorted((a, b) => count(b) - count(a) || compareIds(b, a));
    const [title, genres] = [facts.titleOf(movieId), facts.genresOf(movieId)];
    return { year, movieId, title, genres, ratings: count(movieId) };
  });
}

function withGenres({ movies }: Facts, list: string, match: string) {
  const wanted = list.toLowerCase().split(',');
  const matches = movies.filter(({ genres }) =>
    wanted[match === 'all' ? 'every' : 'some']((name) =>
      genres.some((genre) => genre.toLowerCase() === name),
    ),
  );
  return matches.toSorted((a, b) => compareIds(a.movieId, b.movieId));
}

export const plainRatingsReports: Record<string, PlainReport> = {
  'movie-averages': (facts) =>
    sorted([...facts.movies, ...facts.ratings].map((row) => row.movieId)).map((movieId) => ({
      movieId,
      title: facts.titleOf(movieId),
      avgRating: facts.isRated(movieId) ? facts.ratingOf(movieId) : 0,
      ratings: facts.ratingsOf(movieId).length,
      avgRelevance: facts.relevanceOf(movieId),
    })),

  'keyword-average': (facts, { keywords }) => {
    const matches = withGenres(facts, keywords, 'all').map((row) => row.movieId);
    const means = matches.filter(facts.isRated).map(facts.ratingOf);
    const average = matches.length === 0 ? -1 : means.length === 0 ? 0 : mean(means);
    return [{ average, movies: means.length }];
  },

  'movies-rated-per-year': (facts) =>
    ratedByYear(facts).map(({ year, rated }) => ({
      year,
      movies: distinct(rated).length,
      ratings: rated.length,
    })),

  'most-rated-per-year': winners,

  'genre-extremes': (facts) => {
    const all = winners(facts).flatMap(({ genres }) => genres);
    const counts = sorted(all).map((genre) => ({
      genre,
      count: all.filter((other) => other === genre).length,
    }));
    if (counts.length === 0) return [];
    return [
      { kind: 'least', ...counts.toSorted((a, b) => a.count - b.count)[0] },
      { kind: 'most', ...counts.toSorted((a, b) => b.count - a.count)[0] },
    ];
  },

  'movies-by-genre': (facts, { genres, match = 'any' }) => withGenres(facts, genres, match),
};
