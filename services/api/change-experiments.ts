// Starting and ending experiments, for the routes and the library alike.
import type { z } from 'zod';
import type { Design, Experiment, Experiments } from '../../models/insights/experiments.js';
import type { Tally } from '../../models/insights/tally.js';
import type { ExperimentResult } from '../../models/insights/trial.js';
import type { Model } from '../../models/model.js';
import { QueryError } from '../../models/query-error.js';
import { type experimentRequest, sharesOf } from './schemas/insights.js';
import type { WriteSteps } from './write-steps.js';

type Steps = Pick<WriteSteps, 'catchUp' | 'store'> & { tally(): Promise<Tally> };

export function requireExperiment(experiments: Experiments, name: string): Experiment {
  const experiment = experiments.get(name);
  if (!experiment)
    throw new QueryError('unknown', 'name', `there is no experiment ${JSON.stringify(name)}`);
  return experiment;
}

/** The same request again changes nothing. */
export async function startExperiment(
  model: Model,
  name: string,
  request: z.output<typeof experimentRequest>,
  steps: Steps,
): Promise<ExperimentResult> {
  const shares = sharesOf(request.arms);
  const arms = request.arms.map(({ name, settings = {} }, at) => ({
    name,
    share: shares[at],
    settings,
  }));
  const design: Design = { name, arms, placements: request.placements };
  const textOf = (one: Design): string => JSON.stringify([one.arms, one.placements]);
  const hasStarted = (experiments: Experiments): boolean => {
    const known = experiments.get(name);
    if (known && textOf(known) === textOf(design)) return true;
    const conflict = experiments.conflictOf(design);
    if (conflict) throw new QueryError('conflict', 'name', conflict);
    return false;
  };
  for (const { settings } of request.arms)
    if (settings?.algorithm) model.scorers.get(settings.algorithm);
  await steps.catchUp();
  if (!hasStarted(model.experiments)) await steps.store([{ type: 'startExperiment', design }]);
  const tally = await steps.tally();
  // Another replica may have been quicker.
  hasStarted(tally.experiments);
  return tally.resultOf(requireExperiment(tally.experiments, name));
}

export async function endExperiment(name: string, steps: Steps): Promise<ExperimentResult> {
  await steps.catchUp();
  // This also writes the notes that wait here, so that they come before the end.
  const { endedAt } = requireExperiment((await steps.tally()).experiments, name);
  if (endedAt === undefined) await steps.store([{ type: 'endExperiment', name }]);
  const tally = await steps.tally();
  return tally.resultOf(requireExperiment(tally.experiments, name));
}
