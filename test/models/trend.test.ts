import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawSample, type Random, seededRandom } from '../../common/random.js';
import { range } from '../../models/arrays.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import { buildRatingMatrix, withTotals } from '../../models/ratings/rating-matrix.js';
import { fitTrend } from '../../models/trend/fit-trend.js';
import { DAY, DECAY_DAYS, Trend } from '../../models/trend/trend.js';
import { expectClose, indexes, sum } from '../support/numbers.js';

interface Event {
  movie: number;
  time: number;
}

const START = 19_000;
const TRAINED_DAYS = 20;
const LAST_DAY = START + TRAINED_DAYS - 1;
/** More than there are leaders. */
const MOVIES = 400;
const seeds = fc.noShrink(fc.nat());
const dayOf = ({ time }: Event) => Math.floor(time / DAY);

/** So many events on each day from `first` on. */
const eventsOf = (first: number, perDay: number[], random: Random): Event[] =>
  perDay.flatMap((count, day) =>
    indexes(count).map(() => ({
      movie: Math.floor(MOVIES * random()),
      time: Math.floor((first + day + random()) * DAY),
    })),
  );

const steady = (random: Random, perDay = 24) =>
  eventsOf(START, indexes(TRAINED_DAYS).fill(perDay), random);

/** Empty, quiet and busy days. */
const uneven = (first: number, days: number, random: Random) =>
  eventsOf(
    first,
    indexes(days).map(() => [0, 1, 5, 6, 24, 24, 30][Math.floor(7 * random())]),
    random,
  );

function engineOf(events: Event[], timed = true) {
  const columns = {
    users: range(events.length),
    movies: Uint32Array.from(events, ({ movie }) => movie),
    values: new Float32Array(events.length).fill(4),
    times: timed ? Uint32Array.from(events, ({ time }) => time) : null,
  };
  const frame = {
    userIds: indexes(events.length),
    movieIds: indexes(MOVIES),
    scale: { low: 1, high: 5, likeAbove: 3 },
  };
  return new MemoryEngine(withTotals(buildRatingMatrix(columns, events.length), frame), 1);
}

const fit = async (events: Event[]) => (await fitTrend(engineOf(events)))!;

/** An event's age is the number of busy days after its own. */
function expectPlain(trend: Trend, events: Event[], busyDay: number) {
  const days = events.map(dayOf);
  const busy = [...new Set(days)].filter(
    (day) => days.filter((other) => other === day).length >= busyDay,
  );
  const byMovie = indexes(MOVIES).map((): number[] => []);
  for (const event of events) byMovie[event.movie].push(dayOf(event));
  const counts = byMovie.map((own) =>
    DECAY_DAYS.map((fade) =>
      sum(own.map((day) => Math.exp(-busy.filter((later) => later > day).length / fade))),
    ),
  );
  expect(trend.today).toBe(Math.max(...busy));
  expectClose(trend.counts, counts.flat(), 1e-9);
  expectClose(
    trend.scores,
    counts.map((own) => sum(own.map((count, fade) => count / Math.sqrt(DECAY_DAYS[fade])))),
    1e-5,
  );
  expectClose(
    indexes(MOVIES).map((movie) => trend.firstDays[movie] ?? 0),
    byMovie.map((own) => (own.length > 0 ? Math.min(...own) : 0)),
    0,
  );
}

it('fades trained events by the busy days after them', async () => {
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const events = uneven(START, 30, seededRandom(seed));
      const trained = await fit(events);
      expectPlain(new Trend(trained), events, trained.busyDay);
    }),
    { numRuns: 10 },
  );
});

it('counts live events as a plain recomputation does, in any order and however often it is read', async () => {
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const random = seededRandom(seed);
      const [past, live] = [steady(random), uneven(LAST_DAY - 4, 20, random)];
      const trained = await fit(past);
      const trends = [0, 0.05, 1].map((readShare) => {
        const trend = new Trend(trained);
        for (const at of drawSample(range(live.length), live.length, random)) {
          if (random() < readShare) void trend.leaders;
          trend.record(live[at].movie, live[at].time);
        }
        return trend;
      });
      for (const trend of trends) {
        expectPlain(trend, [...past, ...live], trained.busyDay);
        expectClose(trend.scores, trends[0].scores, 0);
        expect(trend.leaders).toEqual(trends[0].leaders);
      }
    }),
    { numRuns: 8 },
  );
});

it.each([4, 24])(
  'keeps the leaders as a full sort has them, from %i events a day',
  async (perDay) => {
    const random = seededRandom(perDay);
    const trend = new Trend(await fit(steady(random, perDay)));
    for (const { movie, time } of eventsOf(LAST_DAY, [100, 1, 200, 100], random)) {
      trend.record(movie, time);
      const { scores, leaders } = trend;
      const sorted = indexes(MOVIES)
        .filter((other) => scores[other] > 0)
        .sort((a, b) => scores[b] - scores[a] || a - b);
      expect(leaders.join()).toBe(sorted.slice(0, 256).join());
    }
    expect(trend.leaders).toHaveLength(256);
  },
);

it.each(['live', 'in training'])(
  'fades nothing for one event dated years ahead, %s',
  async (when) => {
    const random = seededRandom(1);
    const [past, stray] = [steady(random), { movie: 0, time: (LAST_DAY + 3650) * DAY }];
    const usual = new Trend(await fit(past));
    const trend = new Trend(await fit(when === 'live' ? past : [...past, stray]));
    if (when === 'live') trend.record(stray.movie, stray.time);
    const fades = DECAY_DAYS.length;
    expect(trend.today).toBe(LAST_DAY);
    expectClose(
      trend.counts,
      usual.counts.map((count, at) => count + Number(at < fades)),
      1e-12,
    );

    for (const { movie, time } of eventsOf(LAST_DAY + 1, [24, 24], random)) {
      for (const each of [usual, trend]) each.record(movie, time);
    }
    expect(trend.today).toBe(LAST_DAY + 2);
    expectClose(trend.counts.subarray(fades), usual.counts.subarray(fades), 1e-12);
  },
);

it('ignores events without a time, and those that are taken back', async () => {
  const past = steady(seededRandom(1));
  const trained = await fit([...past, { movie: 1, time: 0 }]);
  const trend = new Trend(trained);
  for (let i = 0; i < 30; i++) {
    trend.record(2, 0);
    trend.record(i, (LAST_DAY + 1) * DAY);
  }
  expect(trend.today).toBe(LAST_DAY + 1);
  for (let i = 0; i < 30; i++) trend.record(i, (LAST_DAY + 1) * DAY, -1);
  expectPlain(trend, past, trained.busyDay);
});

it('fits only the events that count, and nothing without times', async () => {
  const past = steady(seededRandom(1));
  const hidden = new Map(
    past.flatMap(({ movie }, user) => (user % 3 ? [] : [[user, Uint32Array.of(movie)]])),
  );
  expect(await fitTrend(engineOf(past), hidden, { endDay: LAST_DAY - 2 })).toEqual(
    await fit(past.filter((event, user) => user % 3 > 0 && dayOf(event) < LAST_DAY - 2)),
  );
  expect(await fitTrend(engineOf(past, false))).toBeUndefined();
});

it('counts the same whether or not it settles as the days go by', () =>
  fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const random = seededRandom(seed);
      const past = steady(random);
      const later = uneven(LAST_DAY + 1, 12, random);
      const trained = await fit(past);
      const trend = new Trend(trained);
      later.forEach((event, at) => {
        if (at > 0 && dayOf(event) > dayOf(later[at - 1])) trend.settle();
        trend.record(event.movie, event.time);
      });
      expectPlain(trend, [...past, ...later], trained.busyDay);
    }),
    { numRuns: 5 },
  ));
