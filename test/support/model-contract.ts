import { cpSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { ALGORITHM_NAMES, PREDICTOR_NAMES } from '../../models/algorithms/index.js';
import type { Id } from '../../models/ids.js';
import type { Model } from '../../models/model.js';
import { predict } from '../../models/queries/predict.js';
import { recommend, type RecommendQuery } from '../../models/queries/recommend.js';
import { type History, subsetOf } from '../../models/ratings/history.js';
import { oldestFirst } from '../../models/ratings/order.js';
import { checkFiles } from '../../models/store/checked-files.js';
import { writeParts } from '../../models/store/part-files.js';
import { expectClose, mean, sum } from './numbers.js';
import { scratch } from './scratch.js';
import { open } from './trained.js';

const STRANGER = 'no such user';
const UNHEARD_OF = 'no such movie';

const ask = (model: Model, query: Partial<RecommendQuery>) =>
  recommend(model, {
    n: 10,
    offset: 0,
    algorithm: 'best',
    explain: false,
    minJaccard: 0.5,
    ...query,
  });

/**
 * What every model must do, whatever trained it. The data needs times and tag vectors.
 * It is tried on the first users who like a movie.
 */
export function modelContract(name: string, storeOf: () => string | Promise<string>) {
  describe(`the model contract: ${name}`, () => {
    let store: string;
    let model: Model;
    let userIds: readonly Id[];
    let movieIds: readonly Id[];

    beforeAll(async () => {
      store = await storeOf();
      model = await open(store);
      userIds = model.parts.contents.ratings.userIds
        .filter((_, user) => model.tagVectors.profileDirection(model.ratings.historyOf(user)))
        .slice(0, 8);
      movieIds = model.parts.contents.ratings.movieIds;
    });

    const isOffered = (movie: number) => !model.catalogue.hidden.has(movie);

    /** Oldest first, which orders the ratings of one second too. */
    const ratingsOf = (userId: Id) => {
      const { movies, values, times, ranks } = model.ratings.historyOf(model.requireUser(userId));
      return Array.from(oldestFirst(ranks!), (at) => ({
        movieId: movieIds[movies[at]],
        rating: values[at],
        timestamp: times![at],
      }));
    };

    describe.each(ALGORITHM_NAMES)('%s', (algorithm) => {
      it('predicts ratings if and only if it says so', () => {
        const { algorithm: entry, scorer } = model.scorers.get(algorithm);
        expect(Boolean(scorer.predictorFor)).toBe(Boolean(entry.predictsRatings));
      });

      it('keeps to a filter, and gives one order page by page', async () => {
        const query = {
          algorithm,
          userId: userIds[0],
          movieIds: movieIds.filter((_, at) => at % 2),
        };
        const { items } = await ask(model, { ...query, n: 12 });
        const pages = await Promise.all(
          [0, 4, 8].map((offset) => ask(model, { ...query, offset, n: 4 })),
        );
        expect(items).toHaveLength(12);
        expect(query.movieIds).toEqual(expect.arrayContaining(items.map(({ movieId }) => movieId)));
        expect(pages.flatMap((page) => page.items)).toEqual(items);
      });

      it.each([
        ['an unknown user', { userId: STRANGER }],
        ['an empty query', {}],
        ['a visitor with no ratings', { ratings: [] }],
        ['a visitor of unknown movies', { ratings: [{ movieId: UNHEARD_OF, rating: 5 }] }],
      ])('gives popular movies to %s', async (_, query) => {
        const { fallback, items } = await ask(model, { ...query, algorithm });
        const all = algorithm === 'popular' ? model.ratings.movieCounts : model.trend!.scores;
        const counts = [...all].filter((_, movie) => isOffered(movie)).sort((a, b) => b - a);
        expect(fallback).toBe('popular');
        expect(items.map(({ score }) => score)).toEqual(counts.slice(0, 10));
      });

      it('lists unrated movies by finite, falling scores', async () => {
        for (const userId of userIds) {
          const { items, fallback } = await ask(model, { userId, algorithm, n: 1000 });
          const rated = new Set(ratingsOf(userId).map(({ movieId }) => movieId));
          const scores = items.map(({ score }) => score);
          expect(fallback).toBeUndefined();
          const candidates = movieIds.filter(
            (movieId, movie) =>
              !rated.has(movieId) &&
              isOffered(movie) &&
              (!model.scorers.get(algorithm).algorithm.scansTags ||
                model.tagVectors.rowOf(movie) !== undefined),
          );
          expect(items).toHaveLength(Math.min(candidates.length, 1000));
          expect(items.filter(({ movieId }) => rated.has(movieId))).toEqual([]);
          expect(scores).toEqual(scores.filter(Number.isFinite).sort((a, b) => b - a));
        }
      });

      it('is not swayed by an unknown movie among the ratings', async () => {
        const ratings = ratingsOf(userIds[0]);
        const more = [...ratings, { movieId: UNHEARD_OF, rating: 5 }];
        expect((await ask(model, { algorithm, ratings: more })).items).toEqual(
          (await ask(model, { algorithm, ratings })).items,
        );
      });

      it("scores a visitor with a user's ratings as it scores the user", async () => {
        for (const userId of userIds) {
          const stored = await ask(model, { algorithm, userId });
          const listed = stored.items.map(({ movieId }) => movieId);
          const folded = await ask(model, {
            algorithm,
            ratings: ratingsOf(userId),
            movieIds: listed,
          });
          const scores = new Map(folded.items.map(({ movieId, score }) => [movieId, score]));
          expectClose(
            listed.map((movieId) => scores.get(movieId) ?? NaN),
            stored.items.map(({ score }) => score),
            // Stored rating factors may come from an iterative solver; fold-in is exact.
            algorithm === 'als' ? 0.01 : 1e-4,
          );
        }
      });
    });

    it.each(PREDICTOR_NAMES)('predicts within the scale with %s', async (algorithm) => {
      const { low, high } = model.ratings.scale;
      const pairs = [...userIds, STRANGER].flatMap((userId) =>
        [...movieIds.slice(0, 200), UNHEARD_OF].map((movieId) => ({ userId, movieId })),
      );
      const { predictions } = await predict(model, { pairs, algorithm });
      expect(predictions.filter(({ rating }) => !(rating >= low && rating <= high))).toEqual([]);
      expect(predictions.at(-1)?.rating).toBeCloseTo(
        mean([...model.parts.contents.ratings.values].filter(Number.isFinite)),
        5,
      );
    });

    describe.each(['user', 'visitor'])('explanations for a %s', (who) => {
      const histories = () =>
        userIds.map((userId): History => {
          const history = model.ratings.historyOf(model.requireUser(userId));
          return who === 'user' ? history : { ...history, trainedUser: undefined };
        });

      it('are how far the score of best falls without each movie', async () => {
        const best = model.scorers.get('best').scorer;
        const [given, measured]: number[][] = [[], []];
        for (const history of histories()) {
          const list = (await best.rank(history, { count: 3 }))!;
          const reasons = await best.reasonsFor!(history, list, { count: 3 });
          for (const [place, { index, score }] of list.entries()) {
            // With so few users, content ranks, and its reasons share the score instead.
            const total = sum(reasons[place].movies);
            if (model.ratings.trained.userIds.length < 50 && Math.abs(total / score - 1) < 1e-6) {
              given.push(total / score);
              measured.push(1);
              continue;
            }
            const allowed = Uint8Array.from(movieIds, (_, movie) => Number(movie === index));
            for (const [position, drop] of reasons[place].movies.entries()) {
              if (drop === 0) continue;
              const rest = subsetOf(history, (other) => other !== position);
              const without = await best.rank(rest, { count: 1, allowed });
              given.push(drop / score);
              measured.push(1 - (without?.[0].score ?? 0) / score);
            }
          }
        }
        expect(given.length).toBeGreaterThan(0);
        expect(Math.min(...given)).toBeGreaterThan(0);
        expectClose(given, measured, 1e-3);
      });

      it('add up to the score of content', async () => {
        const algorithm = model.scorers.get('content').scorer;
        for (const history of histories()) {
          const list = (await algorithm.rank(history, { count: 10 }))!;
          const explain = algorithm.explainer!(history);
          expectClose(
            list.map(({ index }) => sum(explain(index))),
            list.map(({ score }) => score),
            1e-4,
          );
        }
      });

      it('add up to what als predicts beyond its prediction for a stranger', async () => {
        const als = model.scorers.get('als').scorer;
        const { low, high } = model.ratings.scale;
        const { objective, movieBiases } = model.parts.contents.ratingFactors;
        for (const history of histories()) {
          const list = (await als.rank(history, { count: 10 }))!;
          const explain = als.explainer!(history);
          const totals = list.map(
            ({ index }) => objective.mean + movieBiases[index] + sum(explain(index)),
          );
          expectClose(
            totals.map((total) => Math.min(Math.max(total, low), high)),
            list.map(({ score }) => score),
            who === 'user' ? 0.01 : 1e-4,
          );
        }
      });
    });

    it('answers the same from a copy of its store', async () => {
      const copy = scratch();
      cpSync(store, copy, { recursive: true });
      const again = await open(copy);
      for (const algorithm of ALGORITHM_NAMES) {
        const query = { userId: userIds[0], algorithm, explain: true };
        expect((await ask(again, query)).items).toEqual((await ask(model, query)).items);
      }
    });

    it('saves, after loading, the arrays that it loaded', async () => {
      const folder = scratch();
      await writeParts(folder, model.parts.contents);
      const arrays = Object.entries(model.manifest.files).filter(([file]) =>
        /\.[uf]\d+$/.test(file),
      );
      expect(arrays.length).toBeGreaterThan(0);
      expect(await checkFiles(folder)).toMatchObject(Object.fromEntries(arrays));
    });
  });
}
