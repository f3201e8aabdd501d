import type { Algorithm } from './algorithm.js';
import { als } from './als/als.js';
import { baseline } from './baseline.js';
import { best } from './best/best.js';
import { content } from './content.js';
import { popular } from './popular.js';
import { trending } from './trending.js';

// A request that names no algorithm gets the first that its model has.
const ENTRIES = [best, als, baseline, content, popular, trending] as const;

export type AlgorithmName = (typeof ENTRIES)[number]['name'];

/** Training, flags, evaluation, the manifest, OpenAPI and the explorer all read this list. */
export const ALGORITHMS: readonly Algorithm<AlgorithmName>[] = ENTRIES;
export const ALGORITHM_NAMES = ALGORITHMS.map(({ name }) => name);
export const PREDICTOR_NAMES = ALGORITHMS.flatMap((one) => (one.predictsRatings ? one.name : []));

type SettingsOf<Entries> = Entries extends readonly [{ settings?: infer Own }, ...infer Rest]
  ? Own & SettingsOf<Rest>
  : unknown;

/** The settings of all of them. */
export const ALGORITHM_SETTINGS = Object.fromEntries(
  ALGORITHMS.flatMap(({ settings = {} }) => Object.entries(settings)),
) as SettingsOf<typeof ENTRIES>;
