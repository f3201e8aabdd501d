import { z } from 'zod';
import { TAG_SOURCES } from '../../../models/audience/tag-vectors.js';
import { describeModel } from '../../../models/queries/model.js';
import { route } from '../route.js';
import { noParameters } from '../schemas/common.js';

const figures = z.record(z.string(), z.number());

export const modelRoutes = [
  route({
    method: 'get',
    path: '/model',
    name: 'getModel',
    summary: 'The manifest of the model being served',
    input: noParameters,
    output: z.object({
      format: z.int(),
      version: z.string(),
      trainedAt: z.string(),
      data: z.string(),
      tagVectors: z.enum(TAG_SOURCES),
      scale: z.object({ low: z.number(), high: z.number(), likeAbove: z.number() }),
      algorithms: z
        .array(
          z.object({ name: z.string(), description: z.string(), predictsRatings: z.boolean() }),
        )
        .describe('Those that this model serves'),
      parts: figures.optional().describe('The version of each part'),
      settings: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
      counts: figures,
      timings: figures.describe('Seconds per stage of training'),
      quality: figures,
      ratingsLog: z
        .object({ id: z.string(), position: z.int(), stamp: z.string().nullable() })
        .optional()
        .describe('The ratings log that training read, and how many of its ratings'),
      files: z.record(z.string(), z.object({ bytes: z.int(), crc32: z.int() })),
    }),
    handle: (_, { model }) => describeModel(model),
  }),
];
