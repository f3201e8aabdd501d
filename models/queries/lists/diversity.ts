import { mapInTurns, type Pause } from '../../../common/map-in-turns.js';
import { pooled } from '../../../kernels/index.js';
import { range } from '../../arrays.js';
import type { Scored } from '../../best-scores.js';
import { jaccardsAmong } from '../../catalogue/min-hash.js';
import type { Recommender } from '../../recommender.js';
import type { Lister } from './lister.js';

/** Each ten places are filled from the best fifty movies that are left, so every page has one order. */
const BLOCK = 10;
const POOL = 50;
/** What being just like the earlier picks costs, against the logarithm of a movie's place. */
const LIKENESS_COST = 12;
const PLACE_COSTS = Float64Array.from(range(POOL), (place) => Math.log(1 + place));

/** Maximal marginal relevance: each pick weighs its own place against its likeness to earlier picks. */
export function withDiversity(
  model: Recommender,
  list: Lister,
  diversity = 0,
  pause?: Pause,
): Lister {
  if (diversity === 0) return list;
  return async (count, allowed) => {
    const blocks = Math.ceil(count / BLOCK);
    const ranked = await list((blocks - 1) * BLOCK + POOL, allowed);
    const pool = ranked.splice(0, POOL - BLOCK);
    const picks = await mapInTurns(
      range(blocks),
      (block) => {
        pool.push(...ranked.slice(block * BLOCK, (block + 1) * BLOCK));
        return takeBlock(model, pool, diversity);
      },
      pause,
    );
    return picks.flat().slice(0, count);
  };
}

/** Takes the picks out of the pool. */
function takeBlock(model: Recommender, pool: Scored[], diversity: number): Scored[] {
  const likenessTo = likenessAmong(model, new Uint32Array(pool.map(({ index }) => index)));
  const sums = pooled(Float64Array, pool.length);
  const chosen: number[] = [];
  while (chosen.length < Math.min(BLOCK, pool.length)) {
    const weight = (diversity * LIKENESS_COST) / Math.max(chosen.length, 1);
    let best = 0;
    let leastCost = Infinity;
    for (let at = 0; at < pool.length; at++) {
      const cost = (1 - diversity) * PLACE_COSTS[at] + weight * sums[at];
      if (!(cost < leastCost)) continue;
      best = at;
      leastCost = cost;
    }
    sums[best] = Infinity;
    if (chosen.push(best) === BLOCK) break;
    const likenesses = likenessTo(best);
    for (let at = 0; at < pool.length; at++) sums[at] += likenesses[at];
  }
  const picks = chosen.map((at) => pool[at]);
  let left = 0;
  for (let at = 0; at < pool.length; at++) if (sums[at] < Infinity) pool[left++] = pool[at];
  pool.length = left;
  return picks;
}

/** By genres and tags. A movie that has neither is compared by who has seen it. */
function likenessAmong(
  { catalogue, tagVectors, scorers }: Recommender,
  movies: Uint32Array,
): (at: number) => Float64Array {
  const genres: (readonly number[])[] = [];
  for (let at = 0; at < movies.length; at++) genres.push(catalogue.genreNumbersOf(movies[at]));
  const [cosinesTo, jaccardsTo] = [tagVectors.cosinesAmong(movies), jaccardsAmong(genres)];
  return (at) => {
    const byTags = cosinesTo(at);
    if (genres[at].length === 0 && Number.isNaN(byTags[at])) {
      return (
        scorers.offering('likeness')?.likeness(movies[at], movies) ??
        new Float64Array(movies.length)
      );
    }
    const likenesses = jaccardsTo(at);
    for (let other = 0; other < movies.length; other++) {
      if (!Number.isNaN(byTags[other])) likenesses[other] = (likenesses[other] + byTags[other]) / 2;
    }
    return likenesses;
  };
}
