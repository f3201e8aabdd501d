import { dotRows } from '../../kernels/index.js';
import { dot } from '../arrays.js';
import { isLike } from '../ratings/rating-scale.js';
import { algorithm } from './algorithm.js';
import { rankByScores } from './scorer.js';

/** Scores a movie by the cosine between its tag vector and the user's profile. */
export const content = algorithm({
  name: 'content',
  description: 'Closest to their tags',
  scansTags: true,
  usesEvents: true,
  load: (_, { ratings, tagVectors, threads }) => ({
    async rank(history, request) {
      const direction = tagVectors.profileDirection(history);
      if (!direction) return undefined;
      return rankByScores(await tagVectors.cosinesByMovie(direction, threads), history, request);
    },

    explainer(history) {
      const liked = tagVectors.likedRows(history);
      const sum = tagVectors.sumOf(liked);
      const norm = Math.sqrt(dot(sum, sum));
      return (movie) => {
        const direction = tagVectors.movieDirection(movie);
        const products = direction ? dotRows(tagVectors.vectors, direction, liked) : [];
        let next = 0;
        return Float64Array.from(history.movies, (rated, j) => {
          const counts =
            isLike(history.values[j], ratings.scale, history.kinds?.[j]) &&
            tagVectors.rowOf(rated) !== undefined;
          return counts && direction ? products[next++] / norm : 0;
        });
      };
    },
  }),
});
