import { setImmediate } from 'node:timers/promises';
import { epochNow } from '../../common/epoch-now.js';
import type { Pause } from '../../common/map-in-turns.js';
import type { AlgorithmName } from '../algorithms/index.js';
import type { LoadedAlgorithm } from '../algorithms/scorers.js';
import { sortedUnion } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import type { ListedMovie } from '../catalogue/catalogue.js';
import { canonicalId, compareIds, type Id } from '../ids.js';
import type { Model } from '../model.js';
import { QueryError } from '../query-error.js';
import { answerEach } from './batch.js';
import { explain, type Explanation } from './explain.js';
import { type Boost, withBoosts } from './lists/boost.js';
import { type Bounds, boundsOf, maySee } from './lists/bounds.js';
import { withDiversity } from './lists/diversity.js';
import { groupLister } from './lists/group.js';
import { type Lister, withSunk } from './lists/lister.js';
import { allowedMovies } from './lists/movie-filter.js';
import { type Person, personOf, type PersonQuery } from './person.js';
import { type Placed, placementOf } from './placement.js';
import type { ListQuery } from './viewer.js';

export interface RecommendQuery extends ListQuery {
  readonly n: number;
  readonly offset: number;
  /** By default, the first that the model has. */
  readonly algorithm?: AlgorithmName;
  readonly explain: boolean;
  readonly includeSeen?: boolean;
  readonly boost?: readonly Boost[];
  readonly diversity?: number;
}

export interface RecommendedMovie extends ListedMovie {
  readonly score: number;
  /** For a group, the lowest of its members'. Null where the data has no stars. */
  readonly predictedRating: number | null;
  readonly because?: Explanation;
}

export interface Recommendation extends Placed {
  readonly algorithm: AlgorithmName;
  readonly fallback?: 'popular';
  /** Movies in the request's ratings or events that the model does not know, and that had no effect. */
  readonly unknownMovieIds?: readonly Id[];
  readonly items: readonly RecommendedMovie[];
}

/** A list before its movies are described, with what it was made from. */
interface RankedPage {
  readonly page: Scored[];
  readonly isPersonal: boolean;
  readonly chosen: LoadedAlgorithm;
  readonly people: Person[];
  readonly excluded: Uint32Array;
  readonly bounds: Bounds;
}

const NOTHING = new Uint32Array();

/** One person's own list, with their dismissals and any boosts. `onPersonal` is called unless popular movies stand in. */
export function personalLister(
  model: Model,
  { history, factors }: Person,
  {
    algorithm,
    boost,
    minRatings,
  }: Pick<RecommendQuery, 'boost' | 'minRatings'> & { algorithm: AlgorithmName },
  { excluded, now }: { excluded: Uint32Array; now: number },
  onPersonal?: () => void,
): Lister {
  const ranked: Lister = async (count, allowed, whole) => {
    const request = {
      count,
      allowed,
      whole,
      excluded,
      now,
      hasMinRatings: minRatings !== undefined,
    };
    const { movies, fellBack } = await model.scorers.recommend(algorithm, history, request);
    if (!fellBack) onPersonal?.();
    return movies;
  };
  return withBoosts(model, withSunk(ranked, factors), boost);
}

/** `taken` has a 0 for each movie of the earlier lists, and gains this list's. */
export async function rankedPage(
  model: Model,
  query: Omit<RecommendQuery, 'explain'>,
  pause: Pause = setImmediate,
  taken?: Map<number, number>,
): Promise<RankedPage> {
  const { scorers } = model;
  const { offset, n } = query;
  const chosen = scorers.get(query.algorithm);
  const algorithm = chosen.algorithm.name;
  const now = epochNow();
  const people = peopleOf(model, query, now);
  const bounds = boundsOf(model, query, now);
  const seen = query.userIds ? sortedUnion(people.map((one) => one.seen)) : people[0].seen;
  const excluded = query.includeSeen ? NOTHING : seen;

  let isPersonal = false;
  const members = people.map((person) => ({
    history: person.history,
    // A group's score rests on places, so a boost must move a movie in each member's own list.
    list: personalLister(
      model,
      person,
      { algorithm, boost: query.boost, minRatings: query.minRatings },
      { excluded, now },
      () => (isPersonal = true),
    ),
  }));
  let list = query.userIds
    ? withSunk(groupLister(model, members, pause), dismissedByAny(people))
    : members[0].list;
  if (taken) list = withSunk(list, taken);
  list = withDiversity(model, list, query.diversity, pause);
  const page = (await list(offset + n, allowedMovies(model, query, bounds, seen))).slice(offset);
  for (const { index } of page) taken?.set(index, 0);
  return { page, isPersonal, chosen, people, excluded, bounds };
}

export async function recommend(
  model: Model,
  asked: RecommendQuery,
  pause: Pause = setImmediate,
  taken?: Map<number, number>,
  placement = placementOf(model, asked, 'recommend'),
): Promise<Recommendation> {
  const { scorers, catalogue } = model;
  const query = placement.settings ? { ...asked, ...placement.settings } : asked;
  const { page, isPersonal, chosen, people, excluded, bounds } = await rankedPage(
    model,
    query,
    pause,
    taken,
  );
  const algorithm = chosen.algorithm.name;
  const predictors = people.map(({ history }) => scorers.predictorFor(algorithm, history));
  const items = page.map(({ index, score }) => {
    const least = predictors.reduce(
      (rating, predict) => Math.min(rating, predict(index)),
      Infinity,
    );
    const predictedRating = Number.isNaN(least) ? null : least;
    return catalogue.listed(index, { score, predictedRating }, query.details);
  });
  if (query.explain) {
    const explained = isPersonal && !query.userIds ? chosen : undefined;
    const reasons = await explain(
      model,
      explained,
      people.map(({ history }) => history),
      page,
      { count: query.n, excluded, now: bounds.now, pause },
      (movie) => maySee(catalogue, bounds, movie),
    );
    reasons.forEach((because, place) => Object.assign(items[place], { because }));
  }
  const [{ unknownMovieIds }] = people;
  // Spelt out, since V8 gives an object that starts with a spread a new hidden class each time.
  const { recommendationId, experiment } = placement.stamp(algorithm);
  return {
    recommendationId,
    experiment,
    algorithm,
    fallback: isPersonal ? undefined : 'popular',
    unknownMovieIds: unknownMovieIds.length > 0 ? unknownMovieIds : undefined,
    items,
  };
}

/** With `distinct`, a movie stands only in the first list that has it. */
export async function recommendBatch(
  model: Model,
  { requests, distinct }: { requests: readonly RecommendQuery[]; distinct?: boolean },
  pause: Pause = setImmediate,
): Promise<{ results: Recommendation[] }> {
  const taken = distinct ? new Map<number, number>() : undefined;
  const scansTags = ({ algorithm: name }: RecommendQuery): boolean =>
    !distinct &&
    model.scorers.loaded.some(({ algorithm }) => algorithm.name === name && algorithm.scansTags);
  return {
    results: await answerEach(
      requests,
      (query) => recommend(model, query, pause, taken),
      pause,
      scansTags,
    ),
  };
}

/** A group is sorted, so that the order of its ids changes nothing. */
function peopleOf(
  model: Model,
  query: PersonQuery & Pick<RecommendQuery, 'userIds'>,
  now: number,
): Person[] {
  if (!query.userIds) return [personOf(model, query, now)];
  if (query.userId !== undefined || query.ratings || query.events) {
    throw new QueryError('invalid', 'userIds', 'a group takes no userId, ratings or events');
  }
  const ids = [...new Set(query.userIds.map(canonicalId))].sort(compareIds);
  return ids.map((userId) => personOf(model, { userId }, now));
}

function dismissedByAny(people: readonly Person[]): Map<number, number> {
  return new Map(
    people.flatMap(({ factors }) => [...factors].filter(([, factor]) => factor === 0)),
  );
}
