import { z } from 'zod';
import { epochNow } from '../../../common/epoch-now.js';
import { endExperiment, requireExperiment, startExperiment } from '../change-experiments.js';
import { type Call, route } from '../route.js';
import { noParameters } from '../schemas/common.js';
import {
  experimentName,
  experimentRequest,
  experimentResult,
  takeUp,
  takeUpRequest,
} from '../schemas/insights.js';
import { validated } from '../validate.js';
import { stepsOf, writeHeaders, writerOf } from '../write-route.js';

const nameIn = ({ request }: Call): string => validated(experimentName, { ...request.params }).name;

const stepsFor = (call: Call): Parameters<typeof endExperiment>[1] => ({
  ...stepsOf(call, writerOf(call)),
  tally: () => call.records.tally(),
});

export const insightRoutes = [
  route({
    method: 'get',
    path: '/take-up',
    name: 'takeUp',
    summary: 'How often the lists of each placement were shown, clicked, watched and finished',
    input: takeUpRequest,
    output: takeUp,
    handle: async (query, { records }) => (await records.tally()).takeUp.report(epochNow(), query),
  }),
  route({
    method: 'get',
    path: '/experiments',
    name: 'listExperiments',
    summary: 'All experiments with their results, latest first',
    input: noParameters,
    output: z.object({ experiments: z.array(experimentResult) }),
    handle: (_, { records, heavy }) =>
      heavy(async (pause) => ({ experiments: await (await records.tally()).results(pause) })),
  }),
  route({
    method: 'get',
    path: '/experiments/:name',
    name: 'getExperiment',
    summary: 'One experiment with its results',
    input: noParameters,
    output: experimentResult,
    refusals: [404],
    handle: (_, call) =>
      call.heavy(async (pause) => {
        const tally = await call.records.tally();
        return tally.resultOf(requireExperiment(tally.experiments, nameIn(call)), pause);
      }),
  }),
  route({
    method: 'put',
    path: '/experiments/:name',
    name: 'startExperiment',
    summary: 'Start an experiment, in which each user gets the settings of one arm',
    input: experimentRequest,
    headers: writeHeaders,
    output: experimentResult,
    refusals: [403, 409, 422],
    handle: (request, call) => startExperiment(call.model, nameIn(call), request, stepsFor(call)),
  }),
  route({
    method: 'post',
    path: '/experiments/:name/end',
    name: 'endExperiment',
    summary: 'Give everyone the usual lists again. The results stay',
    input: noParameters,
    headers: writeHeaders,
    output: experimentResult,
    refusals: [403, 404, 422],
    handle: (_, call) => endExperiment(nameIn(call), stepsFor(call)),
  }),
];
