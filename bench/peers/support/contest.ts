import { availableParallelism } from 'node:os';
import { silentProgress } from '../../../common/progress.js';
import { drawSample, seededRandom } from '../../../common/random.js';
import { NO_TAG_VECTORS, TagVectors } from '../../../models/audience/tag-vectors.js';
import { emptyCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import type { FitContext } from '../../../models/fitting/fit-context.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { rankableUsers } from '../../../models/fitting/metrics.js';
import { type SplitName, splitRatings } from '../../../models/fitting/splits.js';
import { withTotals } from '../../../models/ratings/rating-matrix.js';
import { type RatingMatrix, Ratings } from '../../../models/ratings/ratings.js';
import { readSplit, type SplitData } from '../../../offline/evaluate/read-split.js';
import { fitContextOf } from '../../../models/algorithms/fit-algorithms.js';
import { fitSettings } from '../../../offline/train/settings.js';

/** Usher's defaults, on the two threads that the targets speak of. The peers get the same. */
export const SETTINGS = fitSettings.parse({ threads: Math.min(availableParallelism(), 2) });

const VALIDATION_HOLDOUT = 0.2;
const MOST_VALIDATION_USERS = 10_000;

/** One split, on which Usher and a peer are both trained and judged. */
export interface Contest {
  readonly known: Ratings;
  readonly test: RatingMatrix;
  /** Those whose lists are judged. */
  readonly users: Uint32Array;
}

function contestOf({ train, test }: Pick<SplitData, 'train' | 'test'>): Contest {
  return { known: new Ratings(train), test, users: rankableUsers(train, test) };
}

/** The split that `usher evaluate --data` makes. */
export async function splitData(data: string, split: SplitName, holdout: number): Promise<Contest> {
  return contestOf(await readSplit({ data, split, holdout }, SETTINGS));
}

/** The split that `usher evaluate --train --test` reads. */
export async function givenSplit(train: string, test: string): Promise<Contest> {
  return contestOf(await readSplit({ train, test }, SETTINGS));
}

/** A split of the training side alone, to tune a peer on. */
export function validationWithin({ known: { trained } }: Contest): Contest {
  const random = seededRandom(SETTINGS.seed + 1);
  const { train, test } = splitRatings(trained, 'per-user', VALIDATION_HOLDOUT, random);
  const validation = contestOf({ train: withTotals(train, trained), test });
  return { ...validation, users: drawSample(validation.users, MOST_VALIDATION_USERS, random) };
}

/** For fitting one of Usher's algorithms on the training side, from its ratings alone. */
export function contextOf({ known }: Contest, progress = silentProgress): FitContext {
  const engine = new MemoryEngine(known.trained, SETTINGS.threads);
  const content = {
    catalogue: emptyCatalogue(known.movies.size),
    tagVectors: new TagVectors(NO_TAG_VECTORS, known.trained),
  };
  return fitContextOf({ engine, ...content }, SETTINGS, progress);
}

/** What a peer is handed. It learns which ratings to predict, but never their values. */
export function arraysOf(contest: Contest): Record<string, Uint32Array | Float32Array> {
  const ratings = contest.known.trained;
  return {
    shape: Uint32Array.of(ratings.userIds.length, ratings.movieIds.length),
    users: contest.users,
    'train.offsets': ratings.offsets,
    'train.columns': ratings.columns,
    'train.values': ratings.values,
    'test.offsets': contest.test.offsets,
    'test.columns': contest.test.columns,
    'test.values': new Float32Array(contest.test.columns.length).fill(NaN),
  };
}
