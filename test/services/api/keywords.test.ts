import { describe, expect, it } from 'vitest';
import type { LookupResult } from '../../../models/queries/keywords.js';
import { seededRandom } from '../../../common/random.js';
import { serve } from '../../support/api.js';
import { jaccard, ranked } from '../../support/brute-force.js';
import { indexes } from '../../support/numbers.js';
import { csv, ratingsCsv, train } from '../../support/trained.js';

const random = seededRandom(3);
const words = indexes(12).map((i) => `Genre${i}`);
const drawWords = () => words.filter((_, i) => random() < 0.25 || (i === 11 && random() < 0.5));
const genresOf = [
  ['Alpha', 'Beta'],
  ['Alpha', 'Beta', 'Gamma'],
  ['Alpha'],
  ['Alpha', 'Beta', 'Unseen'],
  [],
  ...indexes(600).map(drawWords),
];
const api = await serve(
  await train({
    'movies.csv': csv([
      ['movieId', 'title', 'genres'],
      ...genresOf.map((genres, id) => [id, `M${id}`, genres.join('|') || '(no genres listed)']),
    ]),
    'ratings.csv': ratingsCsv([
      [1, 0, 5],
      [2, 0, 4],
      [3, 0, 3],
      [1, 1, 2],
      [1, 2, 1.5],
    ]),
  }),
);

const queries = indexes(60)
  .map(drawWords)
  .filter((query) => query.length > 0);
const matchesOf = (query: string[], least: number) =>
  ranked(genresOf.map((genres, id) => [id, jaccard(genres, query)] as const)).filter(
    ([, score]) => score >= least,
  );
const lookup = async (query: object): Promise<LookupResult[]> =>
  (await api.post('/lookup', query)).results;
const scoresOf = ({ items }: LookupResult) => items.map((item) => [item.movieId, item.jaccard]);

describe('POST /lookup', () => {
  it.each([0.2, 0.5, 0.75, 1])(
    'finds nearly all at %f, none false, in order',
    async (minJaccard) => {
      const results = await lookup({ queries, minJaccard, n: 10_000 });
      let [found, wanted] = [0, 0];
      queries.forEach((keywords, i) => {
        const expected = matchesOf(keywords, minJaccard);
        const ids = new Set(results[i].items.map(({ movieId }) => movieId));
        expect(results[i]).toMatchObject({ keywords, total: ids.size });
        expect(scoresOf(results[i])).toEqual(expected.filter(([id]) => ids.has(id)));
        found += ids.size;
        wanted += expected.length;
      });
      expect(found / wanted).toBeGreaterThanOrEqual(0.99);
    },
  );

  it('cuts the list at n, but not the total', async () => {
    const all = await lookup({ queries, n: 10_000 });
    expect(await lookup({ queries, n: 3 })).toEqual(
      all.map((result) => ({
        ...result,
        recommendationId: expect.any(String),
        items: result.items.slice(0, 3),
      })),
    );
  });

  it('ignores case and repeats, and counts an unknown keyword against the match', async () => {
    const results = await lookup({
      queries: [
        ['ALPHA', 'alpha'],
        ['alpha', 'nothing'],
      ],
    });
    expect(results.map(scoresOf)).toEqual([
      [
        [2, 1],
        [0, 0.5],
      ],
      [[2, 0.5]],
    ]);
  });

  it('matches nothing to no keywords', async () => {
    const results = await lookup({ queries: [[], ['(no genres listed)']] });
    expect(results.map(({ total }) => total)).toEqual([0, 0]);
  });
});

describe('GET /keywords/average', () => {
  it.each([
    ['keyword=Alpha', { average: 2.5, movies: 3 }],
    ['keyword=alpha&keyword=BETA', { average: 3, movies: 2 }],
    ['keyword=Beta&keyword=Alpha', { average: 3, movies: 2 }],
    ['keyword=Unseen', { average: 0 }],
    ['keyword=Nothing', { average: -1 }],
    ['keyword=Gamma&keyword=Unseen', { average: -1 }],
    ['keyword=(no genres listed)', { average: -1 }],
  ])('answers %s with %j', async (query, expected) => {
    expect(await api.get(`/keywords/average?${query}`)).toMatchObject(expected);
  });
});
