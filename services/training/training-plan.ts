import type { Flags } from '../../models/store/manifest.js';

/** How a service trains by itself. It is plain data, so that it can be sent to a worker. */
export interface TrainingPlan {
  /** For the library's `train`, which runs in another process. */
  readonly options: object;
  /** Those of them that a model keeps. A change in them calls for a training. */
  readonly flags: Flags;
  readonly everyMs: number;
  readonly eraseWithinMs: number;
}
