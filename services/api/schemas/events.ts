import { z } from 'zod';
import { eventShape, type NewEvent } from '../../../models/events/event-fields.js';
import { SHARE } from '../../../models/events/viewing.js';
import { id } from '../../../models/schemas.js';
import { LIMITS } from '../limits.js';
import { listOf } from './common.js';

const { userId, movieId, type, value, timestamp } = eventShape;

function checkValue(
  { type, value }: Pick<NewEvent, 'type' | 'value'>,
  context: z.RefinementCtx,
): void {
  const refuse = (message: string): void =>
    context.addIssue({ code: 'custom', path: ['value'], message });
  if (value === undefined) {
    if (type === 'rate') refuse('a rate needs its stars');
  } else if (type === 'watch') {
    if (value < 0 || value > SHARE.most) refuse('expected the share that was watched, from 0 to 1');
  } else if (type !== 'rate') refuse(`a ${type} takes no value`);
}

export const sessionEvent = z
  .strictObject({ movieId: id, type, value, timestamp })
  .superRefine(checkValue);

export const ratingsRequest = z.strictObject({
  ratings: listOf(
    z.strictObject({
      userId,
      movieId,
      rating: z.number().describe('Within the scale that `/model` gives'),
      timestamp,
    }),
    LIMITS.ratingsPerBatch,
  ),
});

export const eventsRequest = z.strictObject({
  events: listOf(z.strictObject(eventShape).superRefine(checkValue), LIMITS.ratingsPerBatch),
});
