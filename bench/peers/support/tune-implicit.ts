import { seededRandom } from '../../../common/random.js';
import { lineSearch } from '../../../models/fitting/line-search.js';
import { validationOf } from '../../../models/fitting/validation.js';
import { type Contest, SETTINGS, validationWithin } from './contest.js';
import { DEFAULT_ITERATIONS, type ImplicitSettings, runImplicit } from './implicit.js';

const START = { rank: 64, iterations: DEFAULT_ITERATIONS, confidence: 6 };
const HIGHER_RANK = 128;
/** Fits on all users are slow, so those that compare ranks are cut short. */
const RANK_TRIAL_ITERATIONS = 8;

/** The best penalty rises about as this root of the number of ratings. */
function grown(penalty: number, growth: number): number {
  return Math.round(penalty * growth ** 0.4);
}

/** Chooses implicit's settings from the training side alone. */
export async function tuneImplicit(contest: Contest): Promise<ImplicitSettings> {
  const settings = await searchOnSample(contest);
  // A sample would favour too low a rank.
  const validation = validationWithin(contest);
  const scoreAt = async (rank: number): Promise<number> =>
    (await runImplicit(validation, { ...settings, rank, iterations: RANK_TRIAL_ITERATIONS })).ndcg;
  const isHigherBetter = (await scoreAt(HIGHER_RANK)) > (await scoreAt(START.rank));
  return isHigherBetter ? { ...settings, rank: HIGHER_RANK } : settings;
}

/** Searches penalty and confidence on a sample of the users. */
async function searchOnSample(contest: Contest): Promise<ImplicitSettings> {
  const sample = validationOf(
    contest.known.trained,
    seededRandom(SETTINGS.seed + 1),
    SETTINGS.threads,
  );
  if (!sample) throw new Error('There are too few ratings to tune on.');
  const { known, heldOut, rankedUsers } = sample;
  const share = known.trained.values.length / contest.known.trained.values.length;
  const validation = { known, test: heldOut, users: rankedUsers };
  const scoreOf = async (settings: ImplicitSettings): Promise<number> =>
    (await runImplicit(validation, settings)).ndcg;

  // Far too much penalty leaves a plateau with no way up, so the start follows the data's size.
  const first = grown(35, known.trained.values.length / 100_000);
  const penalty = await lineSearch(first, 1.6, (value) => scoreOf({ ...START, penalty: value }));
  // More confidence calls for more penalty, so the two move together.
  const withConfidence = (confidence: number): ImplicitSettings => ({
    ...START,
    confidence,
    penalty: penalty * Math.sqrt(confidence / START.confidence),
  });
  const best = withConfidence(
    await lineSearch(START.confidence, 2, (value) => scoreOf(withConfidence(value))),
  );
  return { ...best, penalty: grown(best.penalty, 1 / share) };
}
