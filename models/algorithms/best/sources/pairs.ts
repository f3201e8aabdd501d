import type { Events } from '../../../fitting/events.js';
import { X } from '../settings.js';
import type { TableRows } from './tables.js';

const NONE = new Float32Array();
const LEAST_REACH = 25;
/** Where events have an order, those far apart say little of each other. */
const ORDERED_REACH = 40;
/** All rows of one table together, which bounds its memory on a large catalogue. */
const MOST_ENTRIES = 8_400_000;

/** 1, decay, decay², … */
export function fading(decay: number, length: number): Float32Array {
  return Float32Array.from({ length }, (_, gap) => decay ** gap);
}

function rowLength({ movieCounts }: Events, wanted: number): number {
  return Math.min(wanted, movieCounts.length, Math.max(Math.floor(MOST_ENTRIES / movieCounts.length), 50));
}

/** The widest window whose pairs fit the engine's budget. Small data is counted exactly. */
function reachOf({ userCounts, pairBudget }: Events, hasOrder: boolean): number {
  const pairsWithin = (reach: number): number =>
    userCounts.reduce((sum, count) => sum + count * Math.min(count, 2 * reach), 0);
  if (hasOrder) return X('REACH', ORDERED_REACH);
  let reach = userCounts.reduce((most, count) => Math.max(most, count), 1);
  while (reach > LEAST_REACH && pairsWithin(reach) > pairBudget) reach = Math.floor(0.8 * reach);
  return reach;
}

/** Who had both, with busy users and popular movies damped: RᵀR for R = D_users^−½ · X · D_movies^−½. */
export async function neighbours(events: Events, hasOrder = false): Promise<TableRows> {
  const scales = Float32Array.from(events.movieCounts, (count) => (count + 1) ** -0.5);
  const window = fading(1, reachOf(events, hasOrder));
  const weights = { after: window, before: window, perUser: true };
  const rows = await events.strongestPairs(weights, scales, rowLength(events, X('KN', 200)));
  return { ...rows, scaleOf: (movie) => scales[movie] };
}

/** The share of a movie's viewers who had each other movie soon after it, or soon before. */
export async function transitions(events: Events, way: 'after' | 'before'): Promise<TableRows> {
  const { movieCounts } = events;
  const weights = { after: NONE, before: NONE, [way]: fading(X('TD', 0.7), 10) };
  const rows = await events.strongestPairs(weights, fading(1, movieCounts.length), rowLength(events, X('KT', 200)));
  return { ...rows, scaleOf: (movie) => 1 / (movieCounts[movie] + 5) };
}

/** Transitions either way, against how often both movies are had. */
export async function closeInTime(events: Events): Promise<TableRows> {
  const scales = Float32Array.from(events.movieCounts, (count) => (count + 3) ** -0.5);
  const window = fading(X('CD', 0.7), X('CL', 10));
  const rows = await events.strongestPairs({ after: window, before: window }, scales, rowLength(events, X('KT', 200)));
  return { ...rows, scaleOf: (movie) => scales[movie] };
}
