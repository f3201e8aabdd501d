import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { directionBytes } from '../../kernels/index.js';
import { ALIKE, alikeByContent } from '../../models/algorithms/best/described/alike.js';
import {
  fitFactorRidge,
  predictFactors,
} from '../../models/algorithms/best/described/factor-ridge.js';
import { ContentSpace } from '../../models/content/content-space.js';
import { Directions, packDirections } from '../../models/content/directions.js';
import { fitMeanings, Meanings } from '../../models/content/meanings.js';
import { inverted, TermIndex, termRows } from '../../models/content/term-index.js';
import { cosine, dot, expectClose, indexes, sum } from '../support/numbers.js';
import { shelf, shelfFiles } from '../support/shelf.js';
import { open, trainOnce } from '../support/trained.js';

const WIDTH = 32;
const random = seededRandom(5);
const draw = (length = WIDTH) => Float64Array.from(indexes(length), () => random() - 0.5);

const model = await open(await trainOnce(shelfFiles, { textModel: 'none' }));
const meanings = await fitMeanings(
  shelf.map(() => directionBytes(draw())),
  new Float64Array(shelf.length),
  1,
);
const space = new ContentSpace(model.content!.trained, new Meanings(meanings), model.catalogue);
const movies = indexes(shelf.length);

it('gives the products of an index that was changed, as plain maps do', () => {
  const terms = fc
    .dictionary(fc.constantFrom(...'abcdef'), fc.integer({ min: 1, max: 9 }))
    .map((own) => new Map(Object.entries(own)));
  fc.assert(
    fc.property(
      fc.array(terms, { maxLength: 6 }),
      fc.array(fc.tuple(fc.nat(7), terms)),
      terms,
      (trained, puts, query) => {
        const built = termRows(trained.length, (movie) => trained[movie]);
        const index = new TermIndex(inverted(built.terms, built.rows));
        const rows = indexes(8).map((movie) => trained[movie] ?? new Map());
        for (const [movie, own] of puts) index.put(movie, (rows[movie] = own));
        const numbered = [...query].flatMap(([term, weight]) => {
          const number = index.numberOf(term);
          return number === undefined ? [] : [[number, weight] as const];
        });
        expect([...index.products(new Map(numbered), 8)]).toEqual(
          rows.map((own) => sum([...query].map(([term, weight]) => weight * (own.get(term) ?? 0)))),
        );
        for (const [number] of numbered)
          expect([...index.postingsOf(number).keys()].sort()).toEqual(
            indexes(8).filter((movie) => rows[movie].has(index.termAt(number))),
          );
      },
    ),
  );
});

it('gives cosines from 8 bits, for trained vectors and those that were put since', () => {
  const vectors = indexes(20).map(() => draw());
  const directions = new Directions(
    packDirections(vectors.slice(0, 15).map(directionBytes), WIDTH),
    WIDTH,
  );
  for (const movie of [3, 15, 16, 17, 18, 19, 3])
    directions.put(movie, directionBytes((vectors[movie] = draw())));
  const query = draw();
  const expected = vectors.map((vector) => cosine(vector, query) * Math.sqrt(dot(query, query)));
  expectClose(directions.products(query, 20), expected, 0.02);
  const some = new Float32Array(3);
  directions.writeProducts(query, Uint32Array.of(19, 0, 3), some);
  expectClose(some, [expected[19], expected[0], expected[3]], 0.02);
  directions.put(0, new Uint8Array());
  expect(directions.products(query, 20)[0]).toBeNaN();
});

it('finds the same likeness one pair at a time, for all movies at once, and in the table', async () => {
  const { columns, weights } = await alikeByContent(
    space,
    new Float64Array(shelf.length).fill(1),
    2,
    () => undefined,
  );
  const rowLength = columns.length / shelf.length;
  for (const movie of movies) {
    const plain = movies.map(space.likenessOf(movie, ALIKE));
    expectClose(space.likenessTo([{ movie, weight: 1 }], ALIKE), plain, 0.005);
    expectClose(space.likenessAmong(movie, Uint32Array.from(movies), ALIKE), plain, 0.005);
    const best = movies
      .filter((other) => other !== movie && plain[other] > 0)
      .sort((a, b) => plain[b] - plain[a]);
    expect([...columns.subarray(movie * rowLength).subarray(0, best.length)]).toEqual(best);
    expectClose(
      weights.subarray(movie * rowLength).subarray(0, best.length),
      best.map((other) => plain[other] ** 4),
      1e-5,
    );
  }
});

it('predicts factors that lie between the fitted ones and none, as a ridge does', async () => {
  const stride = 16;
  const vectors = Float32Array.from(draw(stride * shelf.length));
  const none = () => new Float32Array();
  const counts = new Float64Array(shelf.length).fill(1);
  const predictionsFor = async (targets: Float32Array) => {
    const ridge = await fitFactorRidge(space, none, { vectors: targets, stride }, counts, 2);
    return movies.flatMap((movie) => [...predictFactors(ridge, space, movie, none())]);
  };
  // Column j of the hat matrix is what it predicts for a target of 1 at movie j.
  const unit = vectors.map((_, at) => Number(at % stride === Math.floor(at / stride)));
  const hat = await predictionsFor(unit);
  for (const i of movies) {
    expectClose(
      movies.map((j) => hat[i * stride + j]),
      movies.map((j) => hat[j * stride + i]),
      1e-4,
    );
    expect(hat[i * stride + i]).toBeGreaterThan(0.1);
    expect(hat[i * stride + i]).toBeLessThan(1);
  }
  const expected = movies.flatMap((i) =>
    indexes(stride).map((k) =>
      sum(movies.map((j) => hat[i * stride + j] * vectors[j * stride + k])),
    ),
  );
  expectClose(await predictionsFor(vectors), expected, 1e-4);
});
