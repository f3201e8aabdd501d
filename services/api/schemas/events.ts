import { z } from 'zod';
import { EVENT_TYPES, type EventType } from '../../../models/events/entry.js';
import { LIMITS } from '../limits.js';
import { epochSeconds, id, listOf, storableId } from './common.js';

const timestamp = epochSeconds
  .optional()
  .describe('Epoch seconds; by default, now. The later entry wins, whatever its timestamp');

const eventFields = {
  type: z.enum(EVENT_TYPES),
  value: z
    .number()
    .optional()
    .describe(
      'The stars of a `rate`, or the share of a `watch` from 0 to 1, which is 1 by default',
    ),
  timestamp,
};

function checkValue(
  { type, value }: { type: EventType; value?: number },
  context: z.RefinementCtx,
): void {
  const refuse = (message: string): void =>
    context.addIssue({ code: 'custom', path: ['value'], message });
  if (value === undefined) {
    if (type === 'rate') refuse('a rate needs its stars');
  } else if (type === 'watch') {
    if (value < 0 || value > 1) refuse('expected the share that was watched, from 0 to 1');
  } else if (type !== 'rate') refuse(`a ${type} takes no value`);
}

export const sessionEvent = z.strictObject({ movieId: id, ...eventFields }).superRefine(checkValue);

export const ratingsRequest = z.strictObject({
  ratings: listOf(
    z.strictObject({
      userId: storableId,
      movieId: storableId,
      rating: z.number().describe('Within the scale that `/model` gives'),
      timestamp,
    }),
    LIMITS.ratingsPerBatch,
  ),
});

export const eventsRequest = z.strictObject({
  events: listOf(
    z
      .strictObject({
        userId: storableId,
        movieId: storableId,
        ...eventFields,
        recommendationId: z
          .string()
          .min(1)
          .max(LIMITS.nameLength)
          .optional()
          .describe('Of the list that led to it'),
      })
      .superRefine(checkValue),
    LIMITS.ratingsPerBatch,
  ),
});
