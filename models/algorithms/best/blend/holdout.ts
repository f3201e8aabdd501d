import { drawSample, type Random } from '../../../../common/random.js';
import { range, sortedUnion } from '../../../arrays.js';
import type { Hidden } from '../../../fitting/events.js';
import type { FitEngine } from '../../../fitting/fit-engine.js';
import { type History, subsetOf } from '../../../ratings/history.js';
import { oldestFirst, VISIT_GAP } from '../../../ratings/order.js';
import { pullStrengths } from '../../../ratings/rating-scale.js';
import { rowOf } from '../../../ratings/ratings.js';
import { eventsByDay } from '../../../trend/fit-trend.js';
import { DAY } from '../../../trend/trend.js';

const WANTED_LISTS = 30_000;
/** Above this many events, half as many lists are made, since each takes longer and teaches more. */
const LARGE = 3_000_000;
const MOST_USERS = { ordered: 24_000, unordered: 8000 };
/** No more than this share of a user's events is hidden, unless they follow the cut. */
const HIDDEN_SHARE = 0.2;
const MOST_LISTS_PER_USER = 30;
const MOST_VISITS_PER_USER = 60;
/** Lists that start a visit are fewer than those within one, so each counts for more. */
const VISIT_WEIGHT = 6;
/** The cut is the time after which this share of the events come, or this many if that is fewer. */
const AFTER_CUT = { share: 0.2, events: 1_000_000 };
/** This share of the lists is asked with only the last few events, as a visitor would ask. */
const SESSIONS = { share: 0.1, longest: 5, leastHistory: 20 };

/** A list for the blend to learn from. Its answers are hidden from the sources. */
export interface Example {
  readonly user: number;
  readonly history: () => History;
  /** Ascending. */
  readonly answers: Uint32Array;
  readonly weight: number;
  readonly startsVisit: boolean;
  /** 0 where the data has no times. */
  readonly now: number;
}

export interface Holdout {
  readonly hidden: Hidden;
  /** Each movie's stars, less those that are hidden. */
  readonly totals: Record<'movieCounts' | 'movieSums', Float64Array>;
  /** Oldest first. */
  readonly examples: readonly Example[];
  /** The trend is fitted to what came before this time, and then follows the rest as it would live. */
  readonly cut: number;
  /** The sampled users' movies: all of them, and those that are not hidden. */
  readonly histories: Record<'all' | 'known', Uint32Array[]>;
  /** The share of the sampled users who have enjoyed nothing. */
  readonly fallbackShare: number;
}

/** Hides some events of a sample of the users: the latest, where the data has an order. Reserved ones are hidden too, and teach nothing. */
export async function holdOut(
  engine: FitEngine,
  random: Random,
  reserved: Hidden = new Map(),
): Promise<Holdout> {
  const { userIds, ranks, times, columns } = engine.ratings;
  const share = ranks && columns.length > LARGE ? 0.5 : 1;
  const users = new Set(
    drawSample(range(userIds.length), share * MOST_USERS[ranks ? 'ordered' : 'unordered'], random),
  );
  const cut = ranks && times ? cutOf(await eventsByDay(engine)) : Infinity;
  const perUser = Math.min(Math.ceil((share * WANTED_LISTS) / users.size), MOST_LISTS_PER_USER);
  const hidden = new Map<number, Uint32Array>();
  const totals = {
    movieCounts: engine.ratings.movieCounts.slice(),
    movieSums: engine.ratings.movieSums.slice(),
  };
  const examples: Example[] = [];
  const histories: Holdout['histories'] = { all: [], known: [] };
  let [user, withoutLikes] = [0, 0];
  await engine.scanEvents((block) => {
    for (let row = 0; row + 1 < block.offsets.length; row++, user++) {
      if (!users.has(user)) continue;
      const { values, kinds } = rowOf(block, row);
      if (!pullStrengths(values, engine.ratings.scale, kinds).some((pull) => pull > 0))
        withoutLikes++;
      const own = reserved.get(user);
      if (values.length - (own?.length ?? 0) < 2) continue;
      // A copy, so that the block can be freed.
      const whole = rowOf(block, row);
      const history = subsetOf(whole, (position) => !own?.includes(whole.movies[position]));
      const { isKnown, lists } = history.ranks
        ? hideLatest(history, history.ranks, perUser, cut, random)
        : hideAtRandom(history, random);
      hidden.set(
        user,
        history.movies.filter((_, position) => !isKnown(position)),
      );
      history.movies.forEach((movie, at) => {
        if (isKnown(at) || Number.isNaN(history.values[at])) return;
        totals.movieCounts[movie]--;
        totals.movieSums[movie] -= history.values[at];
      });
      histories.all.push(history.movies);
      histories.known.push(history.movies.filter((_, position) => isKnown(position)));
      for (const list of lists) examples.push({ ...list, user });
    }
  });
  for (const [user, movies] of reserved)
    hidden.set(user, sortedUnion([movies, hidden.get(user) ?? []]));
  return {
    hidden,
    totals,
    examples: examples.sort((a, b) => a.now - b.now),
    cut,
    histories,
    fallbackShare: withoutLikes / users.size,
  };
}

function cutOf(perDay: Uint32Array): number {
  const total = perDay.reduce((sum, events) => sum + events, 0);
  let [day, after] = [perDay.length, 0];
  while (
    day > 0 &&
    after + perDay[day - 1] <= Math.min(AFTER_CUT.share * total, AFTER_CUT.events)
  ) {
    after += perDay[--day];
  }
  return day * DAY;
}

interface Hiding {
  readonly isKnown: (position: number) => boolean;
  readonly lists: Omit<Example, 'user'>[];
}

function hideAtRandom(history: History, random: Random): Hiding {
  const { movies } = history;
  const drawn = new Set(
    drawSample(range(movies.length), Math.ceil(HIDDEN_SHARE * movies.length), random),
  );
  const isKnown = (position: number): boolean => !drawn.has(position);
  const answers = movies.filter((_, position) => drawn.has(position));
  return {
    isKnown,
    lists: [
      { history: () => subsetOf(history, isKnown), answers, weight: 1, startsVisit: false, now: 0 },
    ],
  };
}

/** Lists for the next event, and for the whole visit where the next event starts one. */
function hideLatest(
  history: History,
  ranks: Uint32Array,
  count: number,
  cut: number,
  random: Random,
): Hiding {
  const order = oldestFirst(ranks);
  const size = order.length;
  const timeAt = (rank: number): number => history.times?.[order[rank]] ?? 0;
  let first = size - Math.min(count, Math.ceil(HIDDEN_SHARE * size));
  while (first > 0 && timeAt(first - 1) >= cut) first--;
  const hidden = range(size).subarray(Math.max(first, 1));
  const startsVisit = (rank: number): boolean => timeAt(rank) - timeAt(rank - 1) > VISIT_GAP;
  const listAt = (
    rank: number,
    end: number,
    now: number,
    weight: number,
  ): Omit<Example, 'user'> => {
    const isSession =
      rank >= SESSIONS.leastHistory && end === rank + 1 && random() < SESSIONS.share;
    const from = isSession ? rank - Math.ceil(SESSIONS.longest * random()) : 0;
    return {
      history: () =>
        subsetOf(history, (position) => ranks[position] < rank && ranks[position] >= from),
      answers: order
        .subarray(rank, end)
        .map((position) => history.movies[position])
        .sort(),
      weight,
      startsVisit: startsVisit(rank),
      now,
    };
  };

  const steps = drawSample(
    hidden.filter((rank) => !startsVisit(rank)),
    count,
    random,
  );
  const starts = drawSample(hidden.filter(startsVisit), MOST_VISITS_PER_USER, random);
  // So that a few heavy users do not rule the blend.
  const weight = VISIT_WEIGHT * Math.min(3 / Math.sqrt(starts.length), 1);
  const visits = Array.from(starts, (rank) => {
    let end = rank + 1;
    while (end < size && !startsVisit(end)) end++;
    return listAt(rank, end, timeAt(rank), weight);
  });
  return {
    isKnown: (position) => ranks[position] < first,
    lists: [...Array.from(steps, (rank) => listAt(rank, rank + 1, timeAt(rank - 1), 1)), ...visits],
  };
}
