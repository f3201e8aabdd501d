import { z } from 'zod';
import { ALGORITHM_NAMES, ALGORITHMS, PREDICTOR_NAMES } from '../../../models/algorithms/index.js';
import { predict } from '../../../models/queries/predict.js';
import { recommend } from '../../../models/queries/recommend.js';
import { LIMITS } from '../limits.js';
import { route } from '../route.js';
import { epochSeconds, id, keywords, minJaccard, movie, returnedId } from '../schemas/common.js';

const ids = z.array(id).max(LIMITS.pageItems);

/** The default is left to the model, which may lack the first. */
function algorithmAmong<Name extends string>(names: Name[]): z.ZodType<Name | undefined> {
  const listed = ALGORITHMS.filter(({ name }) => names.includes(name as Name));
  const description = listed.map((one) => `\`${one.name}\`: ${one.description}`).join('. ');
  return z.enum(names).optional().meta({ default: names[0], description });
}

export const recommendRequest = z.strictObject({
  userId: id.optional().describe('An unknown user gets what is popular lately'),
  ratings: z
    .array(z.strictObject({ movieId: id, rating: z.number(), timestamp: epochSeconds.optional() }))
    .max(LIMITS.pageItems)
    .optional()
    .describe(
      "Folded in and not stored; with `userId`, laid over that user's own. Without times they are oldest first, and later than all others",
    ),
  n: z.int().min(1).max(LIMITS.listItems).default(10),
  offset: z.int().min(0).max(LIMITS.recommendOffset).default(0),
  algorithm: algorithmAmong(ALGORITHM_NAMES),
  keywords: keywords.optional().describe('Only movies whose genres are like these'),
  nearHistory: z
    .boolean()
    .optional()
    .describe('Only movies whose genres are like those of a movie in the history'),
  minJaccard: minJaccard.describe('How alike the genres must be, for `keywords` and `nearHistory`'),
  genres: keywords.optional().describe('Only movies with all of these'),
  minYear: z.int().optional(),
  maxYear: z.int().optional(),
  minRatings: z.int().min(0).optional(),
  movieIds: ids.optional().describe('Only these movies'),
  excludeMovieIds: ids.optional().describe('None of these movies'),
  explain: z
    .boolean()
    .default(false)
    .describe('Add the rated movies, the tags and the trend that contribute most'),
});

const because = z.object({
  movies: z.array(movie.extend({ rating: z.number(), contribution: z.number() })),
  tags: z.array(z.object({ tag: z.string(), contribution: z.number() })),
  trend: z.object({ contribution: z.number() }).optional(),
});

export const recommendationRoutes = [
  route({
    method: 'post',
    path: '/recommend',
    name: 'recommend',
    summary: 'The top movies for a user, or for a visitor who has rated a few',
    input: recommendRequest,
    output: z.object({
      algorithm: z.enum(ALGORITHM_NAMES),
      fallback: z.literal('popular').optional(),
      unknownMovieIds: z.array(returnedId).optional().describe('Rated in the request, but unknown'),
      items: z.array(
        movie.extend({
          score: z.number(),
          predictedRating: z.number(),
          because: because.optional(),
        }),
      ),
    }),
    refusals: [422],
    async handle(query, { model, metrics, heavy }) {
      const isHeavy = model.scorers.get(query.algorithm).algorithm.scansTags || query.explain;
      const answer = await (isHeavy
        ? heavy(() => recommend(model, query))
        : recommend(model, query));
      metrics.recommendations.inc({
        algorithm: answer.algorithm,
        fallback: answer.fallback ?? 'none',
      });
      return answer;
    },
  }),
  route({
    method: 'post',
    path: '/predict',
    name: 'predict',
    summary: 'The ratings that users would give to movies',
    input: z.strictObject({
      pairs: z.array(z.strictObject({ userId: id, movieId: id })).max(LIMITS.pageItems),
      algorithm: algorithmAmong(PREDICTOR_NAMES),
    }),
    output: z.object({
      predictions: z.array(
        z.object({ userId: returnedId, movieId: returnedId, rating: z.number() }),
      ),
    }),
    refusals: [422],
    handle: (query, { model }) => predict(model, query),
  }),
];
