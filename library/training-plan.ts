import { z } from 'zod';
import { duration, millisecondsOf } from '../common/duration.js';
import { flagsOf } from '../offline/train/inherited-flags.js';
import type { TrainingPlan } from '../services/training/training-plan.js';
import { trainOptions } from './train-options.js';

export const scheduleSettings = z.object({
  trainEvery: duration.default('24h').describe('train at least this often, if anything is new'),
});

/** The options of `train` that a service does not settle itself, and `trainEvery`. */
export const trainingOptions = trainOptions
  .omit({ out: true, ratingsLog: true, onWarning: true, warm: true })
  .extend(scheduleSettings.shape);

export type TrainingOptions = z.input<typeof trainingOptions>;

/** The options are passed on as they were given, since each training inherits the others. */
export function trainingPlanOf(
  { trainEvery, ...given }: TrainingOptions,
  out: string,
  ratingsLog: string,
): TrainingPlan {
  const { shape } = trainingOptions;
  return {
    options: {
      ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
      out,
      ratingsLog,
      warm: true,
    },
    flags: flagsOf(given),
    everyMs: millisecondsOf(shape.trainEvery.parse(trainEvery)),
    eraseWithinMs: millisecondsOf(shape.eraseWithin.parse(given.eraseWithin)),
  };
}
