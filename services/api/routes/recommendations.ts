import { z } from 'zod';
import { PREDICTOR_NAMES } from '../../../models/algorithms/index.js';
import { placementOf } from '../../../models/queries/placement.js';
import { predict } from '../../../models/queries/predict.js';
import {
  recommend,
  type Recommendation,
  recommendBatch,
} from '../../../models/queries/recommend.js';
import { id, returnedId } from '../../../models/schemas.js';
import { cohorts } from '../cohorts.js';
import { LIMITS } from '../limits.js';
import type { Metrics } from '../metrics.js';
import { route } from '../route.js';
import {
  algorithmAmong,
  recommendation,
  recommendBatchRequest,
  recommendRequest,
} from '../schemas/lists.js';

const joinCohort = cohorts(16);

function count({ recommendations }: Metrics, { algorithm, fallback }: Recommendation): void {
  recommendations.inc({ algorithm, fallback: fallback ?? 'none' });
}

export const recommendationRoutes = [
  route({
    method: 'post',
    path: '/recommend',
    name: 'recommend',
    summary: 'The top movies for a user, a visitor or a group',
    input: recommendRequest,
    output: recommendation,
    listsTitles: true,
    refusals: [422],
    async handle(query, { model, metrics, heavy }) {
      const placement = placementOf(model, query, 'recommend');
      const isHeavy =
        model.scorers.get(placement.settings?.algorithm ?? query.algorithm).algorithm.scansTags ||
        query.explain ||
        query.userIds;
      if (!isHeavy) await joinCohort();
      const answer = await (isHeavy
        ? heavy((pause) => recommend(model, query, pause, undefined, placement))
        : recommend(model, query, undefined, undefined, placement));
      count(metrics, answer);
      return answer;
    },
  }),
  route({
    method: 'post',
    path: '/recommend/batch',
    name: 'recommendBatch',
    summary: 'Many lists in one call, such as the rows of a home page',
    input: recommendBatchRequest,
    output: z.object({ results: z.array(recommendation) }),
    listsTitles: true,
    refusals: [422],
    async handle(query, { model, metrics, heavy }) {
      const answer = await heavy((pause) => recommendBatch(model, query, pause));
      for (const result of answer.results) count(metrics, result);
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
