import { describe, expect, it, onTestFinished } from 'vitest';
import { isOutdated } from '../../../models/algorithms/algorithm.js';
import { best } from '../../../models/algorithms/best/best.js';
import { keepingBlend } from '../../../models/algorithms/best/blend/keep.js';
import type { Feature } from '../../../models/algorithms/best/feature.js';
import { FEATURES, featuresFor } from '../../../models/algorithms/best/features.js';
import { SOURCE_NAMES } from '../../../models/algorithms/best/settings.js';
import { WarmStart } from '../../../models/fitting/warm-start.js';
import type { Model } from '../../../models/model.js';
import { recommend, type RecommendQuery } from '../../../models/queries/recommend.js';
import type { TrainOptions } from '../../../offline/train/settings.js';
import { apiOf } from '../../support/api.js';
import { indexes, mean } from '../../support/numbers.js';
import { DAY, END, files, FIRST_FILMS, genreOf, HIT, movieIds } from '../../support/serials.js';
import { RARE, rows, sequelOf } from '../../support/serials.js';
import { csv, type Data, open, ratingsCsv, train } from '../../support/trained.js';

const trainBest = (data: Data, options: Partial<TrainOptions> = {}) =>
  train(data, { algorithms: ['best'], iterations: 4, ...options });

const store = await trainBest(files);
const model = await open(store);
const api = await apiOf(model);
const USERS = indexes(12).map((i) => i + 1);

type Query = Partial<RecommendQuery>;
const ask = (query: Query, of: Model = model) =>
  recommend(of, { n: 10, offset: 0, explain: false, minJaccard: 0.5, ...query }).then((answer) => ({
    ...answer,
    recommendationId: 'the same',
  }));
const idsOf = (items: readonly { movieId: unknown }[]) => items.map((m) => Number(m.movieId));
const list = async (query: Query, of?: Model) => idsOf((await ask(query, of)).items);
const stars = (rating: number, ...ids: number[]) => ids.map((movieId) => ({ movieId, rating }));
const historyOf = (userId: number) =>
  rows
    .filter(([user]) => user === userId)
    .map(([, movieId, rating, timestamp]) => ({ movieId, rating, timestamp }));
const unseenBy = (userId: number, among = movieIds) =>
  among.filter((id) => historyOf(userId).every(({ movieId }) => movieId !== id));
const ascending = (ids: number[]) => ids.toSorted((a, b) => a - b);
const shareOf = <T>(all: readonly T[], holds: (one: T) => boolean) =>
  all.filter(holds).length / all.length;
const meanOver = async <T>(all: readonly T[], measure: (one: T) => Promise<number | boolean>) =>
  mean((await Promise.all(all.map(measure))).map(Number));
const sequelsOffered = (of: Model, n: number) =>
  meanOver(FIRST_FILMS, async (first) =>
    (await list({ ratings: stars(5, first), n }, of)).includes(sequelOf(first)),
  );

describe('a list', () => {
  it.each<Query>([{}, { minYear: 1993 }, { boost: [{ genres: ['Comedy'], factor: 3 }] }])(
    'has one order for any length and page, past the candidates too, with %j',
    async (filter) => {
      const query = { userId: 1, ...filter };
      const { items } = await ask({ ...query, n: 1000 });
      const scores = items.map(({ score }) => score);
      const passing = movieIds.filter((id) => 1990 + (id % 13) >= (filter.minYear ?? 0));
      expect(ascending(idsOf(items))).toEqual(unseenBy(1, passing));
      expect(scores).toEqual(scores.filter((score) => score > 0).sort((a, b) => b - a));
      expect((await ask({ ...query, n: 5 })).items).toEqual(items.slice(0, 5));
      const pages = await Promise.all(
        indexes(14).map((page) => ask({ ...query, n: 35, offset: 35 * page })),
      );
      expect(pages.flatMap((page) => page.items)).toEqual(items);
    },
  );

  it("is of the user's taste", async () => {
    const ofTaste = async (userId: number) =>
      shareOf(await list({ userId }), (id) => genreOf(id) === genreOf(userId));
    expect(await meanOver(USERS, ofTaste)).toBeGreaterThan(0.7);
  });

  it("gives a boosted movie its usual score times the factor, and keeps most of the list's start", async () => {
    for (const userId of USERS) {
      const plain = (await ask({ userId, n: 200 })).items.map(({ movieId, score }) => ({
        movieId,
        score: genreOf(movieId) === 'Comedy' ? 3 * score : score,
      }));
      const { items } = await ask({ userId, boost: [{ genres: ['Comedy'], factor: 3 }] });
      const best = plain.sort((a, b) => b.score - a.score).slice(0, 10);
      const shared = best.filter(({ movieId }) => idsOf(items).includes(Number(movieId)));
      expect(shared.length).toBeGreaterThanOrEqual(8);
      expect(items).toEqual(
        expect.arrayContaining(shared.map((one) => expect.objectContaining(one))),
      );
    }
  });

  it('is full when none of the usual candidates passes the filter', async () => {
    const excludeMovieIds = await list({ userId: 1, n: 400 });
    const { items, fallback } = await ask({ userId: 1, excludeMovieIds });
    expect([new Set(idsOf(items)).size, fallback]).toEqual([10, undefined]);
    expect(unseenBy(1)).toEqual(expect.arrayContaining(idsOf(items)));
    expect(idsOf(items).filter((id) => excludeMovieIds.includes(id))).toEqual([]);
  });

  it('puts rare movies in a personal order', async () => {
    const ofTaste = async (userId: number) => {
      const ids = await list({ userId, movieIds: RARE, n: 100 });
      expect(ascending(ids)).toEqual(unseenBy(userId, RARE));
      return shareOf(ids.slice(0, 5), (id) => genreOf(id) === genreOf(userId));
    };
    // Chance would give a quarter.
    expect(await meanOver(USERS, ofTaste)).toBeGreaterThan(0.6);
  });

  it("is a user's own for a visitor who sends that user's history", async () => {
    for (const userId of USERS) {
      const { items } = await api.post('/recommend', { ratings: historyOf(userId).reverse() });
      expect(items).toEqual((await ask({ userId })).items);
    }
  });

  it('counts a low rating against similar films', async () => {
    const placeOfSequel = (rating?: number) =>
      meanOver(FIRST_FILMS, async (first) => {
        const ratings = [
          ...stars(5, first + 100, first + 200),
          ...(rating ? stars(rating, first) : []),
        ];
        return (await list({ ratings, n: 1000 })).indexOf(sequelOf(first));
      });
    const unrated = await placeOfSequel();
    expect(await placeOfSequel(1)).toBeGreaterThan(unrated);
    expect(await placeOfSequel(5)).toBeLessThan(unrated);
  });
});

describe('the order of events', () => {
  it('offers the second film to someone who has just watched the first', async () => {
    expect(await sequelsOffered(model, 3)).toBeGreaterThan(0.8);
  });

  it('takes a rating that was just recorded for the latest event', async () => {
    const [fresh, backdated] = [await open(store), await open(store)];
    const timestamp = Math.floor(Date.now() / 1000);
    const places = { fresh: [] as number[], backdated: [] as number[] };
    for (const userId of USERS) {
      const movieId = unseenBy(userId, FIRST_FILMS).find((id) => genreOf(id) === genreOf(userId))!;
      fresh.record({ userId, movieId, rating: 5, timestamp });
      backdated.record({ userId, movieId, rating: 5, timestamp: END - 1000 * DAY });
      const placeIn = async (of: Model) =>
        (await list({ userId, n: 1000 }, of)).indexOf(sequelOf(movieId));
      places.fresh.push(await placeIn(fresh));
      places.backdated.push(await placeIn(backdated));
    }
    expect(shareOf(places.fresh, (place) => place >= 0 && place < 3)).toBeGreaterThan(0.7);
    expect(mean(places.backdated)).toBeGreaterThan(mean(places.fresh));
  });

  const withoutTimes = (some: number[][]) => ({
    'ratings.csv': ratingsCsv(some.map((row) => row.slice(0, 3))),
  });

  it('is learnt from the order of rows, given `ordered`', async () => {
    const ordered = await open(await trainBest(withoutTimes(rows), { ordered: true }));
    // Of two first films, the sequel of the one that comes last leads.
    const followsLatest = async (first: number) => {
      const other = ((first + 3) % 40) + 1;
      const query = { movieIds: [first, other].map(sequelOf), n: 1 };
      const [one] = await list({ ...query, ratings: stars(5, other, first) }, ordered);
      const [two] = await list({ ...query, ratings: stars(5, first, other) }, ordered);
      return one === sequelOf(first) && two === sequelOf(other);
    };
    expect(await meanOver(FIRST_FILMS, followsLatest)).toBeGreaterThan(0.8);
  });

  it('is not learnt from a file without times, however it is sorted', async () => {
    const byMovie = rows.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
    const sorted = await open(await trainBest(withoutTimes(byMovie)));
    const byTime = await open(await trainBest(withoutTimes(rows)));
    const { ranker, ratings } = sorted.parts.contents;
    expect([ranker.decayRates, ratings.ranks]).toEqual([null, null]);
    expect(sorted.manifest.files).toEqual(byTime.manifest.files);
    expect(await ask({ ratings: stars(5, 1, 5, 101) }, sorted)).toEqual(
      await ask({ ratings: stars(5, 101, 5, 1) }, sorted),
    );
    // Nor is there a trend, so the most rated movies stand in.
    const mostRated = await list({ algorithm: 'popular' }, sorted);
    expect(await list({}, sorted)).toEqual(mostRated);
    expect(await list({ algorithm: 'trending' }, sorted)).toEqual(mostRated);
  });
});

describe('the trend', () => {
  it('leads `trending` and the list for strangers, but not `popular`', async () => {
    const trending = await list({ algorithm: 'trending' });
    const stranger = await api.post('/recommend', { userId: 'stranger' });
    expect(trending[0]).toBe(HIT);
    expect([stranger.fallback, idsOf(stranger.items)]).toEqual(['popular', trending]);
    const { items } = await ask({ algorithm: 'popular', n: 1000 });
    const counts = idsOf(items).map((id) => rows.filter(([, movie]) => movie === id).length);
    expect(items.map(({ score }) => score)).toEqual(counts.toSorted((a, b) => b - a));
    expect(items.map(({ score }) => score)).toEqual(counts);
  });

  it('leaves out of `trending` what the user has seen', async () => {
    const [userId] = rows.find(([, movie]) => movie === HIT)!;
    const all = await list({ algorithm: 'trending', n: 1000 });
    expect(await list({ userId, algorithm: 'trending', n: 1000 })).toEqual(unseenBy(userId, all));
  });

  it('follows live ratings', async () => {
    const live = await open(store);
    for (const i of indexes(100)) {
      live.record({ userId: `guest-${i}`, movieId: RARE[0], rating: 5, timestamp: END + i });
    }
    expect(await list({ n: 2 }, live)).toEqual([RARE[0], HIT]);
  });

  it.each([
    ['years after the files', END + 3650 * DAY],
    ['at the end of time', 2 ** 32 - 1],
    ['in 1970', 1],
  ])("leaves others' lists as they were after a rating dated %s", async (_, timestamp) => {
    const live = await open(store);
    live.record({ userId: 400, movieId: unseenBy(400, RARE)[0], rating: 5, timestamp });
    for (const query of [{}, ...USERS.map((userId) => ({ userId }))]) {
      const [before, after] = [await list(query), await list(query, live)];
      expect(shareOf(after, (id) => before.includes(id))).toBeGreaterThanOrEqual(0.9);
    }
  });
});

describe('reasons', () => {
  it("lower the pick's score by their contribution when the top one is taken out", async () => {
    for (const userId of USERS.slice(0, 4)) {
      const ratings = historyOf(userId);
      const { items } = await ask({ ratings, n: 5, explain: true });
      const explained = items.filter(({ because }) => because!.movies.length > 0);
      expect(explained.length).toBeGreaterThan(2);
      for (const { movieId, score, because } of explained) {
        const [top] = because!.movies;
        const rest = ratings.filter((rating) => rating.movieId !== top.movieId);
        const [without] = (await ask({ ratings: rest, movieIds: [movieId] })).items;
        expect(without.score).toBeLessThan(score);
        expect(score - without.score).toBeCloseTo(top.contribution, 4);
      }
    }
  });

  it('name the first film for its sequel', async () => {
    const namesFirst = async (first: number) => {
      const ratings = stars(5, first + 100, first + 200, first);
      const { items } = await ask({ ratings, movieIds: [sequelOf(first)], explain: true });
      return items[0].because!.movies.at(0)?.movieId === first;
    };
    expect(await meanOver(FIRST_FILMS, namesFirst)).toBeGreaterThan(0.8);
  });

  it('name the trend for a new hit', async () => {
    const namesTrend = async (userId: number) => {
      const { items } = await api.post('/recommend', { userId, movieIds: [HIT], explain: true });
      const [{ score, because }] = items;
      return because.trend?.contribution > 0 && because.trend.contribution < score;
    };
    const users = USERS.filter((userId) => unseenBy(userId).includes(HIT));
    expect(await meanOver(users, namesTrend)).toBeGreaterThan(0.5);
  });
});

describe('odd histories', async () => {
  const many = indexes(20_500).map((i) => i + 1);
  const large = await open(
    await trainBest({
      'ratings.csv': ratingsCsv(rows.slice(0, 300)),
      'movies.csv': csv([
        ['movieId', 'title', 'genres'],
        ...many.map((id) => [id, `Tale${id} (2000)`, genreOf(id)]),
      ]),
    }),
  );

  it.each([
    ['one movie', model, stars(5, 100), undefined],
    ['20,000 movies', large, stars(4, ...many.slice(100, 20_100)), undefined],
    ['nothing but dislikes', model, stars(1, 1, 5, 9), 'popular'],
  ])('get ten unseen movies with finite scores: %s', async (_, of, ratings, expected) => {
    const { items, fallback } = await ask({ ratings, explain: true }, of);
    const finite = items.filter(({ score }) => Number.isFinite(score));
    expect([new Set(idsOf(finite)).size, fallback]).toEqual([10, expected]);
    expect(ratings.filter(({ movieId }) => idsOf(items).includes(movieId))).toEqual([]);
  });
});

describe('the blend', () => {
  it('is learnt where there is enough data, and the manifest says so', async () => {
    const { settings } = await api.get('/model');
    expect(settings.blendWeights).toBe('learnt');
    expect(settings.blendLists).toBeGreaterThan(0);
    expect(settings).not.toHaveProperty('withoutSources');
  });

  it('has fixed weights where there is too little, which still give personal lists', async () => {
    const few = rows.filter(([user]) => user <= 20);
    const small = await open(await trainBest({ ...files, 'ratings.csv': ratingsCsv(few) }));
    expect(small.manifest.settings).toMatchObject({ blendWeights: 'fixed', blendLists: 0 });
    const ofTaste = async (userId: number) =>
      shareOf(await list({ userId }, small), (id) => genreOf(id) === genreOf(userId));
    expect(await meanOver(USERS, ofTaste)).toBeGreaterThan(0.6);
  });
});

describe('the features', () => {
  const { ranker, ratings } = model.parts.contents;
  const added: Feature = {
    name: 'added',
    meaning: "The movie's number",
    prepare: () => (out, _, movies) => out.set(movies),
  };
  /** Until the test ends, the code has these features. */
  function useFeatures(features: Feature[]) {
    const list = FEATURES as Feature[];
    const real = list.splice(0, Infinity, ...features);
    onTestFinished(() => void list.splice(0, Infinity, ...real));
  }

  it('are stored under distinct names', () => {
    const names = ranker.features.map(({ name }: Feature) => name);
    expect(names).toEqual(featuresFor(ranker).map(({ name }) => name));
    expect(new Set(FEATURES.map(({ name }) => name)).size).toBe(FEATURES.length);
  });

  it('are found by name, so a model answers as before when the code adds or moves one', async () => {
    useFeatures([added, { ...added, name: 'set', weight: 1 }, ...FEATURES.toReversed()]);
    const later = await open(store);
    expect(later.manifest.settings).not.toHaveProperty('refitted');
    for (const query of [{ userId: 1 }, { ratings: stars(5, 1, 5) }])
      expect(await ask(query, later)).toEqual(await ask(query));
  });

  it('make a model outdated if the code lacks one', () => {
    expect(isOutdated(best, model.parts)).toBe(false);
    useFeatures(FEATURES.filter(({ name }) => name !== 'year gap'));
    expect(isOutdated(best, model.parts)).toBe(true);
  });

  it('make a warm training learn the blend again once one is added', async () => {
    const warm = new WarmStart({ ...model, graphs: [] }, ratings);
    const kept = () => keepingBlend(warm, ratings.columns.length, async () => ranker);
    expect((await kept())?.blend).toEqual(ranker.blend);
    useFeatures([...FEATURES, added]);
    expect(await kept()).toBeUndefined();
  });
});

describe('withoutSources', () => {
  const few = { ...files, 'ratings.csv': ratingsCsv(rows.filter(([user]) => user <= 20)) };
  const sourcesOf = ({ parts }: Model) => {
    const { tables, lowRank, content, usesTrend } = parts.contents.ranker;
    const has = {
      neighbours: tables.names.includes('neighbours'),
      transitions: tables.names.includes('after'),
      'low-rank': lowRank,
      ridge: tables.names.includes('ease'),
      trend: usesTrend,
      content: content ?? tables.names.includes('series'),
    };
    return SOURCE_NAMES.filter((name) => has[name]);
  };

  it.each([
    [SOURCE_NAMES.slice(0, 3)],
    [SOURCE_NAMES.slice(3)],
    [SOURCE_NAMES.filter((_, at) => at % 2)],
    [[...SOURCE_NAMES]],
  ])('leaves out %j, and lists are still whole', async (withoutSources) => {
    const rest = await open(await trainBest(few, { withoutSources }));
    expect(rest.manifest.settings.withoutSources).toBe(withoutSources.join());
    expect(sourcesOf(rest)).toEqual(SOURCE_NAMES.filter((name) => !withoutSources.includes(name)));
    const { items } = await ask({ userId: 1, n: 1000 }, rest);
    expect(ascending(idsOf(items.filter(({ score }) => score > 0)))).toEqual(unseenBy(1));
  });
});

describe('GET /movies/{id}/similar?by=best', () => {
  const similar = async (id: number, query = '') =>
    (await api.get(`/movies/${id}/similar?by=best${query}`)).items;

  it('gives the sequel, among films of the same kind', async () => {
    const found = await Promise.all(FIRST_FILMS.map(async (id) => idsOf(await similar(id))));
    const hasSequel = (id: number) => found[id - 1].slice(0, 3).includes(sequelOf(id));
    const ofKind = (id: number) => shareOf(found[id - 1], (one) => genreOf(one) === genreOf(id));
    expect(shareOf(FIRST_FILMS, hasSequel)).toBeGreaterThan(0.9);
    expect(mean(FIRST_FILMS.map(ofKind))).toBeGreaterThan(0.8);
  });

  it('gives other movies, by similarities that fall from at most 1', async () => {
    const items = await similar(1, '&n=1000');
    const scores: number[] = items.map(({ similarity }: { similarity: number }) => similarity);
    expect(idsOf(items)).not.toContain(1);
    expect(scores).toEqual(scores.filter((one) => one > 0 && one <= 1).sort((a, b) => b - a));
    expect(await similar(1)).toEqual(items.slice(0, 10));
  });

  it('leaves out what `userId` has seen, and stays full', async () => {
    const [userId] = rows.find(([, movie]) => movie === sequelOf(1))!;
    const all = idsOf(await similar(1, '&n=100'));
    const own = idsOf(await similar(1, `&userId=${userId}`));
    expect(own).toEqual(unseenBy(userId, all).slice(0, 10));
    expect(own).not.toEqual(all.slice(0, 10));
    expect(idsOf(await similar(1, '&userId=stranger'))).toEqual(all.slice(0, 10));
  });
});
