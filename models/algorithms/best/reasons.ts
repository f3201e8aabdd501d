import { mapInTurns } from '../../../common/map-in-turns.js';
import { LANES } from '../../../kernels/index.js';
import { bestScores } from '../../best-scores.js';
import { type History, subsetOf, trainedPart } from '../../ratings/history.js';
import { FADE_DAYS } from '../../trend/trend.js';
import type { LoadContext } from '../algorithm.js';
import type { Reasons } from '../scorer.js';
import { type Candidates, CANDIDATES } from './candidates.js';
import { TREND_FACTS } from './facts.js';
import type { Sources } from './part.js';
import { tableRow } from './sources/tables.js';
import { weighHistory } from './weigh-history.js';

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
  context: LoadContext,
  candidates: Candidates,
  whole: History,
  picks: readonly number[],
  rescore: Rescore,
): Promise<Reasons[]> {
  // Movies that came after training are numbered last, so positions stay as they are.
  const history = trainedPart(whole, sources.counts.length);
  const reasons: Reasons[] = [];
  for (let first = 0; first < picks.length; first += CANDIDATES) {
    const movies = Uint32Array.from(picks.slice(first, first + CANDIDATES));
    const scores = rescore(history, movies);
    const dropOf = (lower: readonly number[], at: number): number =>
      lower[at] < (1 - LEAST_SHARE) * scores[at] ? scores[at] - lower[at] : 0;
    const steady = rescore(history, movies, withoutTrend(sources, candidates, movies));
    const suspects = suspectsOf(sources, context, history, movies);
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

/** For each pick, the positions of the events whose rows lead to it most. */
function suspectsOf(
  sources: Sources,
  { ratings }: LoadContext,
  history: History,
  picks: Uint32Array,
): number[][] {
  const {
    history: movies,
    lanes,
    positions,
    pulls,
  } = weighHistory(history, sources, ratings.scale);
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
  { facts, width, factsAt }: Candidates,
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
