import { gram, halfStepSync, singleRow, strideFor } from '../../../kernels/index.js';
import { IMPLICIT_ITERATIONS, implicitFactorisation } from '../../../models/algorithms/best/fit.js';
import type { Scored } from '../../../models/best-scores.js';
import { FactorSearch } from '../../../models/factors/factor-search.js';
import type { Objective } from '../../../models/factors/row-equations.js';
import type { History } from '../../../models/ratings/history.js';
import { pullStrengths } from '../../../models/ratings/rating-scale.js';
import { type Figure, median } from '../../support/figures.js';
import { realData } from '../../support/workspace.js';
import { type Contest, contextOf, SETTINGS, splitData } from '../support/contest.js';
import { DEFAULT_ITERATIONS, type ImplicitResult, runImplicit } from '../support/implicit.js';
import { LIST_LENGTH, ndcgOf } from '../support/judge.js';

async function runUsher(
  contest: Contest,
  objective: Objective,
  iterations: number,
): Promise<ImplicitResult> {
  const ratings = contest.known.trained;
  const events = await contextOf(contest).engine.events(new Map());
  const now = (): number => performance.now() / 1000;
  const marks = [now()];
  // implicit's fit includes arranging the ratings by movie, so Usher's does too.
  const movieFactors = await events.factorise({ ...SETTINGS, objective, iterations }, () =>
    marks.push(now()),
  );
  const fitSeconds = now() - marks[0];
  // The factors alone, with each user folded in exactly.
  const stride = strideFor(SETTINGS.rank);
  const base = await gram(movieFactors, stride, SETTINGS.threads);
  const search = new FactorSearch(movieFactors, stride, new Float32Array(ratings.movieIds.length));
  const rank = (history: History): Scored[] => {
    const vector = new Float32Array(stride);
    halfStepSync({
      ...objective,
      stride,
      rows: singleRow(history.movies),
      values: pullStrengths(history.values, ratings.scale, history.kinds),
      fixed: movieFactors,
      base,
      steps: 0,
      factors: vector,
      threads: 1,
    });
    return search.best({ vector }, history, { count: LIST_LENGTH });
  };
  return {
    fitSeconds,
    iterationSeconds: marks.slice(1).map((mark, i) => mark - marks[i]),
    ndcg: await ndcgOf(contest, rank),
  };
}

/** Solver against solver: the same rank, iterations and objective, which is Usher's default. */
export async function* implicitAls(data: string): AsyncIterable<Figure> {
  const contest = await splitData(realData(data), 'per-user', 0.25);
  const { rank } = SETTINGS;
  const iterations = DEFAULT_ITERATIONS;
  const { objective: chosen } = implicitFactorisation(
    contextOf(contest).engine,
    SETTINGS,
    SETTINGS,
  );
  yield {
    measure: `λ for both, on ${data} at rank ${rank}`,
    value: chosen.penalty,
    unit: '',
  };
  const confidence = 1 + chosen.alpha;
  yield { measure: 'Weight of a rated movie, for both', value: confidence, unit: '' };

  const usher = await runUsher(contest, chosen, iterations);
  const alike = { rank, iterations, penalty: chosen.penalty, confidence };
  const peer = await runImplicit(contest, alike);
  for (const [name, { iterationSeconds, fitSeconds }] of Object.entries({
    implicit: peer,
    Usher: usher,
  })) {
    yield { measure: `${name}: median iteration`, value: median(iterationSeconds), unit: 's' };
    yield { measure: `${name}: fit of ${iterations} iterations`, value: fitSeconds, unit: 's' };
  }
  yield {
    measure: "Usher's speed per iteration, against implicit's",
    value: median(peer.iterationSeconds) / median(usher.iterationSeconds),
    unit: '×',
    atLeast: 2,
  };
  yield { measure: 'implicit: nDCG@10', value: peer.ndcg, unit: '' };
  yield {
    measure: "Usher's implicit ALS alone: nDCG@10",
    value: usher.ndcg,
    unit: '',
    atLeast: peer.ndcg,
  };

  const brief = await runUsher(contest, chosen, IMPLICIT_ITERATIONS);
  yield {
    measure: `Usher, at its default ${IMPLICIT_ITERATIONS} iterations: nDCG@10`,
    value: brief.ndcg,
    unit: '',
  };
}
