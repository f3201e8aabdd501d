// All that is exported here is promised for good. docs/library.md describes it.
import './check-node.js';

export type { Id } from '../models/ids.js';
export { HeldBackError } from '../common/held-back-error.js';
export { InputError } from '../common/input-error.js';
export type { Limits } from '../models/events/viewer-limits.js';
export type { TakeUpReport } from '../models/insights/take-up.js';
export type { ExperimentResult } from '../models/insights/trial.js';
export type { Home } from '../models/queries/home/home.js';
export type { Recommendation } from '../models/queries/recommend.js';
export type { SearchResult } from '../models/queries/search.js';
export type { Manifest } from '../models/store/manifest.js';
export { type AppOptions, createApp, type UsherApp } from './create-app.js';
export { inspect, type InspectOptions } from './inspect.js';
export { compactLog, exportLog, unbindLog } from './log.js';
export {
  type HomeRequest,
  type ModelOptions,
  openModel,
  type Recommender,
  type RecommendRequest,
  type SearchRequest,
} from './open-model.js';
export type { TrainOptions } from './train-options.js';
export { train } from './train.js';
