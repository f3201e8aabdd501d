import { canonicalId, type Id } from '../../../models/ids.js';
import { cosine, mean, sum } from '../../support/numbers.js';
import { distinct, type Facts, nine, type PlainReport, skyline, sorted } from './plain-facts.js';

// Sorting is stable, and each list starts in the order of its keys.

function genreTags(facts: Facts, count = 'movies') {
  return facts.genres.flatMap((genre) =>
    sorted(facts.tags.map(({ tag }) => tag)).flatMap((tag) => {
      const applied = facts.tags.filter(
        (row) =>
          row.tag === tag &&
          facts.isRated(row.movieId) &&
          facts.genresOf(row.movieId).includes(genre),
      );
      const movies = applied.map(({ movieId }) => movieId);
      const counted = count === 'movies' ? distinct(movies) : movies;
      const avgRating = mean(counted.map(facts.ratingOf));
      return applied.length > 0 ? [{ genre, tag, applied, movies, counted, avgRating }] : [];
    }),
  );
}

function measuredMovies(facts: Facts) {
  return sorted(facts.scores.map(({ movieId }) => movieId))
    .filter(facts.isRated)
    .map((movieId) => ({
      movieId,
      title: facts.titleOf(movieId),
      avgRating: facts.ratingOf(movieId),
      ratings: facts.ratingsOf(movieId).length,
      avgRelevance: facts.relevanceOf(movieId)!,
    }));
}

/** From each user's whole profile. */
function similarities(facts: Facts, target: string) {
  const tags = distinct(facts.scores.map(({ tag }) => tag));
  const vectorOf = (id: Id) =>
    tags.map((tag) => facts.scoresOf(id).find((row) => row.tag === tag)?.relevance ?? 0);
  return sorted(facts.ratings.map(({ userId }) => userId))
    .flatMap((userId) => {
      const liked = facts.ratings
        .filter((row) => row.userId === userId && row.rating > 4)
        .filter(({ movieId }) => facts.scoresOf(movieId).length > 0)
        .map(({ movieId }) => vectorOf(movieId));
      const profile = tags.map((_, at) => mean(liked.map((vector) => vector[at])));
      const similarity = cosine(profile, vectorOf(canonicalId(target)));
      return liked.length > 0 ? [{ userId, similarity }] : [];
    })
    .sort((a, b) => nine(b.similarity) - nine(a.similarity));
}

export const plainTagReports: Record<string, PlainReport> = {
  'top-genre-tags': (facts, { minMovies = '100', minRating = '4', count }) =>
    genreTags(facts, count)
      .map(({ genre, tag, counted, avgRating }) => ({
        genre,
        tag,
        movies: counted.length,
        avgRating,
      }))
      .filter(({ movies, avgRating }) => movies > +minMovies && nine(avgRating) > +minRating)
      .sort((a, b) => nine(b.avgRating) - nine(a.avgRating)),

  'dominant-tags': (facts, { count }) =>
    genreTags(facts, count)
      .map(({ genre, tag, applied, avgRating }) => ({
        genre,
        tag,
        uses: applied.length,
        avgRating,
      }))
      .filter((row, _, all) => {
        const rivals = all.filter(({ genre }) => genre === row.genre);
        return row === rivals.toSorted((a, b) => b.uses - a.uses)[0];
      }),

  'relevant-tags': ({ scores }, { minRelevance = '0.6', minMovies = '100', minAverage = '0.8' }) =>
    sorted(scores.map(({ tag }) => tag))
      .map((tag) => {
        const kept = scores.filter((row) => row.tag === tag && row.relevance > +minRelevance);
        return { tag, movies: kept.length, avgRelevance: mean(kept.map((row) => row.relevance)) };
      })
      .filter(
        ({ movies, avgRelevance }) => movies > +minMovies && nine(avgRelevance) > +minAverage,
      ),

  'tag-sentiment': ({ tags, ratings }, { count = 'movies' }) =>
    sorted(tags.map(({ tag }) => tag)).flatMap((tag) => {
      const own = ratings.flatMap((rating) =>
        tags
          .filter(
            (row) =>
              row.tag === tag && row.userId === rating.userId && row.movieId === rating.movieId,
          )
          .slice(0, count === 'movies' ? 1 : Infinity)
          .map(() => rating),
      );
      const avgRating = mean(own.map(({ rating }) => rating));
      return own.length > 0 ? [{ tag, ratings: own.length, avgRating }] : [];
    }),

  'genre-tag-skyline': (facts, { minMovies = '200', count }) => {
    const pairs = genreTags(facts, count)
      .filter(({ movies }) => distinct(movies).length > +minMovies)
      .map(({ genre, tag, avgRating, applied }) => {
        return { genre, tag, avgRating, users: distinct(applied.map((row) => row.userId)).length };
      });
    return skyline(pairs, ({ avgRating, users }) => [avgRating, users]);
  },

  'movie-skyline': (facts) =>
    skyline(measuredMovies(facts), (row) => [row.avgRating, row.ratings, row.avgRelevance]),

  'relevance-correlation': (facts) => {
    const movies = measuredMovies(facts);
    const centred = (values: number[]) => values.map((value) => value - mean(values));
    const ratings = centred(movies.map((row) => row.avgRating));
    const relevances = centred(movies.map((row) => row.avgRelevance));
    const varies = (values: number[]) => nine(sum(values.map(Math.abs))) > 0;
    const pearson = varies(ratings) && varies(relevances) ? cosine(ratings, relevances) : null;
    return [{ pearson, movies: movies.length }];
  },

  'reverse-nn': (facts, { movieId }) => similarities(facts, movieId),

  'top-users': (facts, { movieId, k = '10' }) =>
    similarities(facts, movieId)
      .slice(0, +k)
      .map((row, at) => ({ ...row, rank: at + 1 })),

  overhyped: (facts, given) => {
    const { tags = 'action,classic,thriller', minRelevance = '0.8', maxRating = '2.5' } = given;
    return measuredMovies(facts)
      .map(({ movieId, title, avgRating }) => {
        const wanted = facts.scoresOf(movieId).filter(({ tag }) => tags.split(',').includes(tag));
        const scores = wanted.map((row) => row.relevance);
        const relevance = given.match === 'any' ? Math.max(...scores) : mean(scores);
        return { movieId, title, relevance, avgRating };
      })
      .filter((row) => nine(row.relevance) >= +minRelevance && nine(row.avgRating) < +maxRating);
  },

  'tag-genre-jaccard': ({ genres, movies, tags }) =>
    genres.flatMap((genre) =>
      sorted(tags.map(({ tag }) => tag)).flatMap((tag) => {
        const inGenre = movies
          .filter((row) => row.genres.includes(genre))
          .map((row) => row.movieId);
        const tagged = tags.filter((row) => row.tag === tag).map((row) => row.movieId);
        const both = inGenre.filter((id) => tagged.includes(id)).length;
        const jaccard = both / distinct([...inGenre, ...tagged]).length;
        return both > 0 ? [{ genre, tag, jaccard }] : [];
      }),
    ),
};
