import { mapInTurns, type Pause } from '../../../common/map-in-turns.js';
import { WEIGHTINGS, projectHistory } from '../../../kernels/index.js';
import { dot } from '../../arrays.js';
import { bestScores } from '../../best-scores.js';
import type { ContentSpace } from '../../content/content-space.js';
import { type History, subsetOf } from '../../ratings/history.js';
import { DECAY_DAYS } from '../../trend/trend.js';
import type { Reasons } from '../scorer.js';
import { CANDIDATES } from './candidates.js';
import { ALIKE } from './described/alike.js';
import type { ModelContext } from './feature.js';
import type { Sources } from './part.js';
import { tableRow } from './sources/tables.js';
import type { WeightedEvents } from './weigh-history.js';

/** How many events to leave out, one at a time, to explain a pick. */
const TRIED_PER_PICK = 6;
/** A fall of less than this share of a pick's score is not reported. */
const LEAST_SHARE = 0.01;

/** Scores up to `CANDIDATES` movies for a history. `trendCounts` replace the real ones. */
export type Rescore = (
  history: History,
  movies: Uint32Array,
  trendCounts?: Float64Array,
) => number[];

/**
 * The blend is not a sum, so each reason is measured: it is how far the score falls without that event,
 * or if the movie were no more popular lately than it has always been.
 */
export async function findReasons(
  model: ModelContext,
  history: History,
  events: WeightedEvents,
  picks: readonly number[],
  rescore: Rescore,
  pause?: Pause,
): Promise<Reasons[]> {
  const reasons: Reasons[] = [];
  for (let first = 0; first < picks.length; first += CANDIDATES) {
    const movies = Uint32Array.from(picks.slice(first, first + CANDIDATES));
    const scores = rescore(history, movies);
    const dropOf = (lower: readonly number[], at: number): number =>
      lower[at] < (1 - LEAST_SHARE) * scores[at] ? scores[at] - lower[at] : 0;
    const steady = rescore(history, movies, steadyCounts(model, movies));
    const leads = leadingEvents(model.sources, events, movies);
    const without = new Map(
      await mapInTurns(
        new Set(leads.flat()),
        (position) => {
          const rest = subsetOf(history, (other) => other !== position);
          return [position, rescore(rest, movies)] as const;
        },
        pause,
      ),
    );
    leads.forEach((positions, at) => {
      const drops = new Float64Array(Math.max(-1, ...positions) + 1);
      for (const position of positions)
        drops[position] = dropOf(without.get(position) ?? scores, at);
      reasons.push({ movies: drops, trend: dropOf(steady, at) });
    });
  }
  return reasons;
}

/** A newcomer is placed by its content, so its score is shared among the events by how well each fits that. */
export function reasonsByContent(
  { content }: Sources,
  { movies: history, weights, positions }: WeightedEvents,
  vector: Float32Array,
  score: number,
): Reasons {
  if (!content) return { movies: new Float64Array() };
  const movies = new Float64Array(
    positions.reduce((most, position) => Math.max(most, position + 1), 0),
  );
  const query = new Float32Array(WEIGHTINGS * content.stride);
  positions.forEach((position, j) => {
    projectHistory(
      content,
      {
        movies: history.subarray(j, j + 1),
        weights: weights.subarray(j * WEIGHTINGS, (j + 1) * WEIGHTINGS),
      },
      query,
    );
    movies[position] = Math.max(Math.abs(weights[j * WEIGHTINGS]) * dot(vector, query), 0);
  });
  return sharedOut(score, movies);
}

/** The same where the movies have descriptions. */
export function reasonsByLikeness(
  space: ContentSpace,
  { movies, weights, positions }: WeightedEvents,
  pick: number,
  score: number,
): Reasons {
  const likenessTo = space.likenessOf(pick, ALIKE);
  const fits = new Float64Array(Math.max(-1, ...positions) + 1);
  positions.forEach((position, j) => {
    fits[position] = Math.max(weights[j * WEIGHTINGS], 0) * Math.max(likenessTo(movies[j]), 0) ** 2;
  });
  return sharedOut(score, fits);
}

/** Shares a score among the events, in proportion to how well each fits. */
export function sharedOut(score: number, fits: Float64Array): Reasons {
  const total = fits.reduce((sum, fit) => sum + fit, 0);
  return { movies: fits.map((fit) => fit && (Math.abs(score) * fit) / total) };
}

/** For each pick, the positions of the events whose rows lead to it most. */
function leadingEvents(
  sources: Sources,
  { movies, weights, positions, pulls }: WeightedEvents,
  picks: Uint32Array,
): number[][] {
  const placeOf = new Map(Array.from(picks, (movie, place) => [movie, place]));
  // A pick that no row leads to owes most to the latest events, through the embeddings.
  const links = Array.from(picks, () =>
    Float64Array.from(pulls, (pull, j) => (1e-9 * pull) / (j + 1)),
  );
  for (const { table, depth, hopFrom, pickWeights } of sources.channels) {
    for (let j = 0; !hopFrom && j < Math.min(depth, movies.length); j++) {
      const strength = pickWeights.reduce(
        (sum, weight, weighting) => sum + weight * weights[j * WEIGHTINGS + weighting],
        0,
      );
      const { columns, weights: row } = tableRow(sources.tables, table, movies[j]);
      for (let at = 0; at < columns.length; at++) {
        const place = placeOf.get(columns[at]);
        if (place !== undefined) links[place][j] += strength * row[at];
      }
    }
  }
  return links.map((sums) =>
    bestScores(sums, TRIED_PER_PICK, 0).map(({ index }) => positions[index]),
  );
}

/** Trend counts in which none of these movies has a greater share of the recent events than of all events. */
function steadyCounts(
  { sources: { counts }, trend }: ModelContext,
  movies: Uint32Array,
): Float64Array | undefined {
  if (!trend) return undefined;
  const [recent, rates] = [trend.counts, DECAY_DAYS.length];
  const sums = DECAY_DAYS.map(() => 0);
  for (let at = 0; at < recent.length; at++) sums[at % rates] += recent[at];
  const total = counts.reduce((sum, count) => sum + count, 0);
  const steady = new Float64Array(recent.length);
  for (const movie of movies) {
    sums.forEach((sum, rate) => {
      const at = movie * rates + rate;
      steady[at] = Math.min(recent[at], (counts[movie] * sum) / total);
    });
  }
  return steady;
}
