import { z } from 'zod';
import { isStoreOutage } from '../../../models/store/blob-store.js';
import { trainingSchema } from '../../../models/store/training-records.js';
import { Problem } from '../problem.js';
import { type Call, route } from '../route.js';
import { noParameters } from '../schemas/common.js';

const trainingList = z.object({
  trainings: z.array(trainingSchema),
  automatic: z.boolean().describe('Whether this service trains by itself, as under `usher run`'),
});

export type TrainingList = z.output<typeof trainingList>;

function asOutage(error: unknown): never {
  throw isStoreOutage(error) ? new Problem(503, 'The model store does not answer.') : error;
}

async function list(_: unknown, { records }: Pick<Call, 'records'>): Promise<TrainingList> {
  const trainings = await records.trainings().catch(asOutage);
  return trainingList.parse({ trainings, automatic: records.trainsItself });
}

async function start(
  { guard }: { guard?: boolean },
  { requestTraining }: Pick<Call, 'requestTraining'>,
): Promise<{ id: number }> {
  if (!requestTraining)
    throw new Problem(
      403,
      'This service does not train. Use usher train, or start it with usher run.',
    );
  return { id: await requestTraining(guard).catch(asOutage) };
}

export const trainingRoutes = [
  route({
    method: 'get',
    path: '/trainings',
    name: 'listTrainings',
    summary: 'The latest trainings of `usher run`, latest first',
    input: noParameters,
    output: trainingList,
    handle: list,
    handleWithoutModel: list,
  }),
  route({
    method: 'post',
    path: '/trainings',
    name: 'startTraining',
    summary: 'Train now, or once more after the training under way',
    input: z.strictObject({
      guard: z
        .boolean()
        .optional()
        .describe('`false` publishes even a model that is clearly worse'),
    }),
    output: z.object({ id: z.int() }),
    status: 202,
    refusals: [403],
    handle: start,
    handleWithoutModel: start,
  }),
];
