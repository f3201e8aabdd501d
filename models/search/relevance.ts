// How well each movie answers a query, in standard deviations of the meaning's scores.
import { log1pInPlace, readByteRow } from '../../kernels/index.js';
import { spreadOf, unitVector } from '../arrays.js';
import type { Recommender } from '../recommender.js';
import { DECAY_DAYS } from '../trend/trend.js';
import { eraIn } from './era.js';
import { inGenreWords } from './genre-words.js';
import { FIT, type Fits } from './name-index.js';
import type { SearchIndex } from './search-index.js';

// These were chosen on the half of the real requests that `make bench ONLY=search` does not report.
const WEIGHTS = {
  /** Of the words' standard score, which is scaled down so that its best is at most `mostWords`. */
  words: 0.38,
  mostWords: 15,
  /** A vague wish wants a well-liked film, and a detailed one wants that very film. So this fades after `vagueWords` words. */
  popularity: 1.5,
  vagueWords: 20,
  /** Of all a movie's viewers, beside its recent ones. */
  allTime: 0.04,
  /** For someone who is named among other words. */
  mentioned: 2,
  /** For a movie of the years that the query names. It is halved `eraYears` outside them. */
  era: 2,
  eraYears: 6,
};
/** What a name adds, by how well the query fits it. */
const BONUSES: Readonly<Record<number, number>> = {
  [FIT.exact]: 30,
  [FIT.words]: 16,
  [FIT.misspelt]: 20,
  [FIT.start]: 14,
  [FIT.misspeltWords]: 10,
};
/** Under 1, so that a title comes before a person of the same name. */
const PERSON_SHARE = { least: 0.4, byFame: 0.5 };
/** Popularity is counted as if the most popular movie had no more viewers than this. */
const MOST_VIEWERS = 100;
/** With no word of the query anywhere, a movie must come this close in meaning. */
const LEAST_COSINE = 0.35;
/** In a small catalogue, chance can make the cosines' spread much less than this. */
const LEAST_SPREAD = 0.05;

/**
 * By movie; −Infinity for one that has nothing to do with the query. All but the meaning is scored at once, so
 * that this goes on while the query is encoded. `meaning` is empty where the query has none.
 */
export async function relevanceOf(
  model: Recommender,
  index: SearchIndex,
  query: string,
  meaning: Promise<Uint8Array>,
): Promise<Float64Array> {
  const { scores, named, leastCosine } = withoutMeaning(model, index, query);
  const direction = unitVector(readByteRow(await meaning));
  const cosines =
    direction && model.content?.meanings?.encoded.products(direction, model.catalogue.ids.size);
  return withMeaning(scores, named, cosines, leastCosine);
}

/** `named` is above 0 for each movie that the query names in some way. */
function withoutMeaning(
  model: Recommender,
  index: SearchIndex,
  query: string,
): { scores: Float64Array; named: Float32Array; leastCosine: number } {
  const words = index.words.scores(inGenreWords(query));
  const byWords = spreadOf(words);
  const perWord =
    byWords.most &&
    WEIGHTS.words * Math.min(1 / byWords.deviation, WEIGHTS.mostWords / byWords.most);
  const length = query.trim().split(/\s+/).length;
  const perPopularity = WEIGHTS.popularity * Math.min((WEIGHTS.vagueWords / length) ** 2, 1);
  const scores = weightedSum(words, perWord, popularityOf(model), perPopularity);
  const era = eraIn(query);
  for (let movie = 0; era && movie < scores.length; movie++) {
    const year = model.catalogue.yearOf(movie) ?? Infinity;
    scores[movie] +=
      WEIGHTS.era / (1 + (Math.max(era.from - year, year - era.to, 0) / WEIGHTS.eraYears) ** 2);
  }
  for (const [movie, bonus] of nameBonuses(index, query, model.ratings.seenCounts)) {
    scores[movie] += bonus;
    words[movie] = 1;
  }

  return { scores, named: words, leastCosine: byWords.most > 0 ? -1 : LEAST_COSINE };
}

function weightedSum(a: Float32Array, perA: number, b: Float32Array, perB: number): Float64Array {
  const sums = new Float64Array(a.length);
  for (let at = 0; at < sums.length; at++) sums[at] = perA * a[at] + perB * b[at];
  return sums;
}

function withMeaning(
  scores: Float64Array,
  named: Float32Array,
  cosines: Float32Array | undefined,
  leastCosine: number,
): Float64Array {
  const { mean, deviation } = spreadOf(cosines ?? new Float32Array());
  const perCosine = 1 / Math.max(deviation, LEAST_SPREAD);
  for (let movie = 0; movie < scores.length; movie++) {
    const cosine = cosines ? cosines[movie] : NaN;
    if (cosine >= leastCosine || named[movie] > 0)
      scores[movie] += perCosine * (cosine - mean) || 0;
    else scores[movie] = -Infinity;
  }
  return scores;
}

function nameBonuses(
  { titles, people, words }: SearchIndex,
  query: string,
  viewers: Float64Array,
): Map<number, number> {
  const bonuses = new Map<number, number>();
  for (const movie of people?.mentionedIn(query) ?? [])
    bonuses.set(movie, (bonuses.get(movie) ?? 0) + WEIGHTS.mentioned);
  const credits = people?.find(query, viewers);
  const found: [Fits, (movie: number) => number][] = [
    [titles.find(query), () => 1],
    [
      credits?.fits ?? new Map<number, number>(),
      (movie) => PERSON_SHARE.least + PERSON_SHARE.byFame * (credits?.fame.get(movie) ?? 0),
    ],
  ];
  const holders = found.some(([fits]) => fits.size > 0) ? words.countWithAll(query) : 0;
  for (const [fits, shareOf] of found) {
    // "Kurosawa" is nearly always a name, and "comedy" nearly never, though some titles have it.
    const named = [...fits.values()].filter((fit) => fit >= FIT.words).length || fits.size;
    const asName = Math.min(named / holders, 1);
    for (const [movie, fit] of fits) {
      const bonus = shareOf(movie) * BONUSES[fit] * (fit === FIT.exact ? 1 : asName);
      bonuses.set(movie, Math.max(bonus, bonuses.get(movie) ?? 0));
    }
  }
  return bonuses;
}

/** The logarithm of each movie's viewers, of whom the recent ones count most. */
function popularityOf({ ratings, trend }: Recommender): Float32Array {
  const { seenCounts } = ratings;
  const viewers = new Float32Array(ratings.movies.size);
  const rates = DECAY_DAYS.length;
  const recent = trend?.counts;
  let most = MOST_VIEWERS;
  for (let movie = 0; movie < viewers.length; movie++) {
    const lately = recent
      ? recent[(movie + 1) * rates - 1] + WEIGHTS.allTime * seenCounts[movie]
      : seenCounts[movie];
    most = Math.max(most, (viewers[movie] = lately || 0));
  }
  for (let movie = 0; movie < viewers.length; movie++) viewers[movie] *= MOST_VIEWERS / most;
  log1pInPlace(viewers);
  return viewers;
}
