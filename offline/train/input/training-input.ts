import type { Progress } from '../../../common/progress.js';
import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import type { TrainedCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import { cutoffsPart, type TrainedCutoffs } from '../../../models/events/cutoffs.js';
import type { Erasure } from '../../../models/events/erasure.js';
import { marksPart, type TrainedMarks } from '../../../models/events/stored-marks.js';
import { limitsPart } from '../../../models/events/viewer-limits.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { experimentsPart } from '../../../models/insights/experiments.js';
import type { Fingerprint } from '../../../models/ratings/fingerprint.js';
import type { LogPosition } from '../../../models/ratings/log-position.js';
import { reportsPart, type TrainedReports } from '../../../models/reports/stored-report.js';
import { NewParts } from '../../../models/store/part-files.js';
import type { LogState } from '../../datasets/log/log-state.js';
import type { LogLosses } from '../guard/counts-left.js';

/** The current data as the fits take it, whether it came from the files or from the store's model. */
export interface TrainingInput {
  readonly isFromStore: boolean;
  readonly passes: FitEngine;
  readonly catalogue: TrainedCatalogue;
  readonly vectors: TrainedTagVectors;
  /** Whether those two are the earlier model's. */
  readonly hasSameMovies: boolean;
  /** What goes into the model as it is. */
  readonly records: NewParts;
  readonly losses: LogLosses;
  readonly erasures: readonly Erasure[];
  readonly endOfLog: LogPosition | undefined;
  readonly endOfFiles: number | undefined;
  readonly fingerprint: Fingerprint | undefined;
  /** What was made of the files. */
  readonly reading: string[] | undefined;
  /** The caller's, with bars that also follow the engine's own work. */
  readonly progress: Progress;
  /** Ends the passes. It may be called twice. */
  close(): Promise<void>;
}

export interface Records extends Pick<LogState, 'limits' | 'experiments'> {
  readonly marks: TrainedMarks;
  readonly cutoffs: TrainedCutoffs;
  readonly reports: TrainedReports | undefined;
}

export function recordsOf({ marks, cutoffs, reports, ...log }: Records): NewParts {
  const [parts, limits, { all }] = [new NewParts(), log.limits.packed(), log.experiments];
  if (limits.userIds.length > 0) parts.add(limitsPart, limits);
  if (all.length > 0) parts.add(experimentsPart, { all });
  if (reports) parts.add(reportsPart, reports);
  if (marks.userIds.length > 0) parts.add(marksPart, marks);
  if (Object.values(cutoffs).some(({ length }) => length > 0)) parts.add(cutoffsPart, cutoffs);
  return parts;
}
