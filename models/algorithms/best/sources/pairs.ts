import type { Events } from '../../../fitting/events.js';
import type { TableRows } from './tables.js';

const NONE = new Float32Array();
/** The narrowest window of events within which pairs are counted. */
const LEAST_REACH = 25;
/** Where events have an order, those far apart say little of each other. */
const ORDERED_REACH = 40;
/** A transition's weight decays with each event in between, up to `most` steps. */
const STEPS = { decay: 0.7, most: 10 };
/** 1, decay, decay², … */
export function decayWeights(decay: number, length: number): Float32Array {
  return Float32Array.from({ length }, (_, gap) => decay ** gap);
}

/** The widest window whose pairs fit the engine's budget. Small data is counted exactly. */
function reachOf({ userCounts, pairBudget }: Events, hasOrder: boolean): number {
  const pairsWithin = (reach: number): number =>
    userCounts.reduce((sum, count) => sum + count * Math.min(count, 2 * reach), 0);
  if (hasOrder) return ORDERED_REACH;
  let reach = userCounts.reduce((most, count) => Math.max(most, count), 1);
  while (reach > LEAST_REACH && pairsWithin(reach) > pairBudget) reach = Math.floor(0.8 * reach);
  return reach;
}

/** Co-occurrence, with busy users and popular movies damped: RᵀR for R = D_users^−½ · X · D_movies^−½. */
export async function neighbours(
  events: Events,
  keep: number,
  hasOrder: boolean,
  wanted?: Uint32Array,
): Promise<TableRows> {
  const scales = Float32Array.from(events.movieCounts, (count) => (count + 1) ** -0.5);
  const window = decayWeights(1, reachOf(events, hasOrder));
  const weights = { after: window, before: window, perUser: true };
  const rows = await events.strongestPairs(weights, scales, keep, wanted);
  return { ...rows, scaleOf: (movie) => scales[movie] };
}

/** The share of a movie's viewers who had each other movie soon after it, or soon before. */
export async function transitions(
  events: Events,
  keep: number,
  way: 'after' | 'before',
  wanted?: Uint32Array,
): Promise<TableRows> {
  const { movieCounts } = events;
  const weights = { after: NONE, before: NONE, [way]: decayWeights(STEPS.decay, STEPS.most) };
  const rows = await events.strongestPairs(
    weights,
    decayWeights(1, movieCounts.length),
    keep,
    wanted,
  );
  return { ...rows, scaleOf: (movie) => 1 / (movieCounts[movie] + 5) };
}

/** Transitions either way, damped for the popularity of both movies. */
export async function closeInTime(
  events: Events,
  keep: number,
  wanted?: Uint32Array,
): Promise<TableRows> {
  const scales = Float32Array.from(events.movieCounts, (count) => (count + 3) ** -0.5);
  const window = decayWeights(STEPS.decay, STEPS.most);
  const rows = await events.strongestPairs({ after: window, before: window }, scales, keep, wanted);
  return { ...rows, scaleOf: (movie) => scales[movie] };
}
