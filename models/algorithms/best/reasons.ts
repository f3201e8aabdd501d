import { mapInTurns } from '../../../common/map-in-turns.js';
import { LANES, projectHistory } from '../../../kernels/index.js';
import { dot } from '../../arrays.js';
import { bestScores } from '../../best-scores.js';
import { type History, subsetOf } from '../../ratings/history.js';
import { FADE_DAYS } from '../../trend/trend.js';
import type { Reasons } from '../scorer.js';
import { type Candidates, CANDIDATES } from './candidates.js';
import { TREND_FACTS } from './facts.js';
import type { Sources } from './part.js';
import { tableRow } from './sources/tables.js';
import type { Weighed } from './weigh-history.js';

/** Of the events that lead to a pick, so many are tried without. */
const SUSPECTS_PER_PICK = 6;
/** A smaller share of a pick's score is no reason. */
const LEAST_SHARE = 0.01;

/** Scores up to `CANDIDATES` movies for a history. `edit` may change the blend's inputs first. */
export type Rescore = (
  history: History,
  movies: Uint32Array,
  edit?: (inputs: Float32Array) => void,
) => number[];

/**
 * The blend is no sum, so each reason is measured: it is how far the score falls without that event,
 * or if the movie were no more popular lately than it has always been.
 */
export async function findReasons(
  sources: Sources,
  candidates: Candidates,
  history: History,
  weighed: Weighed,
  picks: readonly number[],
  rescore: Rescore,
): Promise<Reasons[]> {
  const reasons: Reasons[] = [];
  for (let first = 0; first < picks.length; first += CANDIDATES) {
    const movies = Uint32Array.from(picks.slice(first, first + CANDIDATES));
    const scores = rescore(history, movies);
    const dropOf = (lower: readonly number[], at: number): number =>
      lower[at] < (1 - LEAST_SHARE) * scores[at] ? scores[at] - lower[at] : 0;
    const steady = rescore(history, movies, withoutTrend(sources, candidates, movies));
    const suspects = suspectsOf(sources, weighed, movies);
    const without = new Map(
      await mapInTurns(new Set(suspects.flat()), (position) => {
        const rest = subsetOf(history, (other) => other !== position);
        return [position, rescore(rest, movies)] as const;
      }),
    );
    suspects.forEach((positions, at) => {
      const drops = new Float64Array(Math.max(-1, ...positions) + 1);
      for (const position of positions)
        drops[position] = dropOf(without.get(position) ?? scores, at);
      reasons.push({ movies: drops, trend: dropOf(steady, at) });
    });
  }
  return reasons;
}

/** A newcomer is placed by its content, so its score is shared out among the events that this fits. */
export function reasonsByContent(
  { content }: Sources,
  { history, lanes, positions }: Weighed,
  features: Float32Array,
  score: number,
): Reasons {
  if (!content) return { movies: new Float64Array() };
  const movies = new Float64Array(
    positions.reduce((most, position) => Math.max(most, position + 1), 0),
  );
  const query = new Float32Array(LANES * content.stride);
  positions.forEach((position, j) => {
    projectHistory(
      content,
      { history: history.subarray(j, j + 1), lanes: lanes.subarray(j * LANES, (j + 1) * LANES) },
      query,
    );
    movies[position] = Math.max(Math.abs(lanes[j * LANES]) * dot(features, query), 0);
  });
  const total = movies.reduce((sum, fit) => sum + fit, 0);
  return { movies: movies.map((fit) => fit && (Math.abs(score) * fit) / total) };
}

/** For each pick, the positions of the events whose rows lead to it most. */
function suspectsOf(
  sources: Sources,
  { history: movies, lanes, positions, pulls }: Weighed,
  picks: Uint32Array,
): number[][] {
  const placeOf = new Map(Array.from(picks, (movie, place) => [movie, place]));
  // A pick that no row leads to owes most to the latest events, through the embeddings.
  const links = Array.from(picks, () =>
    Float64Array.from(pulls, (pull, j) => (1e-9 * pull) / (j + 1)),
  );
  for (const { table, depth, after, pick } of sources.channels) {
    for (let j = 0; !after && j < Math.min(depth, movies.length); j++) {
      const strength = pick.reduce(
        (sum, weight, lane) => sum + weight * lanes[j * LANES + lane],
        0,
      );
      const { columns, weights } = tableRow(sources.tables, table, movies[j]);
      for (let at = 0; at < columns.length; at++) {
        const place = placeOf.get(columns[at]);
        if (place !== undefined) links[place][j] += strength * weights[at];
      }
    }
  }
  return links.map((sums) =>
    bestScores(sums, SUSPECTS_PER_PICK, 0).map(({ index }) => positions[index]),
  );
}

/** Gives each movie the share of recent events that it has of all events, if that is less. */
function withoutTrend(
  { counts }: Sources,
  { facts, inputs: { width, factsAt } }: Candidates,
  movies: Uint32Array,
): (inputs: Float32Array) => void {
  const faded = facts.trend?.counts ?? new Float64Array();
  const sums = FADE_DAYS.map(() => 0);
  for (let at = 0; at < faded.length; at++) sums[at % sums.length] += faded[at];
  const total = counts.reduce((sum, count) => sum + count, 0);
  return (inputs) =>
    movies.forEach((movie, row) =>
      sums.forEach((sum, fade) => {
        const at = row * width + factsAt + TREND_FACTS + fade;
        inputs[at] = Math.min(inputs[at], Math.log1p((counts[movie] * sum) / total));
      }),
    );
}
