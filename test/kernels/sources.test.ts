import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  describeCandidates,
  dotQueries,
  log1pInPlace,
  WEIGHTINGS,
  NO_INDEX,
  pickCandidates,
  projectHistory,
  type Spread,
  spread,
  type Workspace,
  workspaceFor,
} from '../../kernels/index.js';
import { packRows, range } from '../../models/arrays.js';
import { drawSample, type Random, seededRandom } from '../../common/random.js';
import { dot, expectClose, indexes, sum } from '../support/numbers.js';
import { floats, lists, onEachInstructionSet, rowsOf, seeds } from './samples.js';

const CHANNELS = 4;
const movieCounts = fc.integer({ min: 1, max: 70 });
const strides = fc.constantFrom(16, 32, 48, 80);

const some = (limit: number, most: number, random: Random) =>
  drawSample(range(limit), Math.floor(random() * (most + 1)), random);

/** Two channels from the history, then a second hop and a third. */
function sampleJob(workspace: Workspace, random: Random): Spread {
  const movies = workspace.slotOf.length;
  const rows = packRows(lists(2 * movies, movies, 0.3 * random(), random));
  const history = some(movies, 12, random);
  const depth = () => Math.floor(10 * random());
  return {
    workspace,
    movies: history,
    weights: floats(history.length * WEIGHTINGS, random).map((weight) => weight + 0.3),
    tables: { ...rows, weights: floats(rows.columns.length, random).map((weight) => weight + 0.3) },
    plan: Uint32Array.from(
      [
        [0, 100, NO_INDEX],
        [1, depth(), NO_INDEX],
        [1, depth(), 0],
        [0, depth(), 2],
      ].flat(),
    ),
    // The second channel has no say in the totals.
    pickWeights: floats(CHANNELS * WEIGHTINGS, random).fill(0, WEIGHTINGS, 2 * WEIGHTINGS),
    seen: Uint32Array.of(...history, ...some(movies, 3, random)),
    extra: some(movies, 4, random),
  };
}

function plainSpread({
  workspace,
  tables,
  plan,
  pickWeights,
  seen,
  extra,
  movies: history,
  weights: eventWeights,
}: Spread) {
  const movies = indexes(workspace.slotOf.length);
  const unseen = movies.filter((movie) => !seen.includes(movie));
  const reached = new Set([...seen, ...extra]);
  const [sums, maxima]: [number[][][], number[][]] = [[], []];
  const totals = movies.map(() => 0);
  const bestOf = (channel: number) => {
    const shares = maxima[channel].map((most) => 1 / (most + 1e-9));
    return unseen
      .map((movie) => ({ movie, strength: sums[channel][movie] }))
      .filter(({ strength }) => dot(strength, shares) > 0)
      .sort((a, b) => dot(b.strength, shares) - dot(a.strength, shares));
  };
  const own = rowsOf(eventWeights, WEIGHTINGS).map((strength, j) => ({
    movie: history[j],
    strength,
  }));
  for (const channel of indexes(CHANNELS)) {
    const [table, depth, from] = plan.subarray(3 * channel);
    const added = movies.map(() => indexes(WEIGHTINGS).fill(0));
    for (const { movie, strength } of (from === NO_INDEX ? own : bestOf(from)).slice(0, depth)) {
      const row = table * movies.length + movie;
      for (let at = tables.offsets[row]; at < tables.offsets[row + 1]; at++) {
        reached.add(tables.columns[at]);
        for (const weighting of indexes(WEIGHTINGS))
          added[tables.columns[at]][weighting] += tables.weights[at] * strength[weighting];
      }
    }
    const byLane = indexes(WEIGHTINGS).map((weighting) =>
      unseen.map((movie) => added[movie][weighting]),
    );
    const scales = byLane.map(
      (all, weighting) =>
        pickWeights[channel * WEIGHTINGS + weighting] / (Math.hypot(...all) + 1e-9),
    );
    for (const movie of unseen) totals[movie] += dot(added[movie], scales);
    sums.push(added);
    maxima.push(byLane.map((all) => Math.max(0, ...all.map(Math.abs))));
  }
  return { sums, maxima, totals, reached: movies.filter((movie) => reached.has(movie)) };
}

function sumsOf({ slotOf, movies, sums }: Workspace, channel: number, movie: number) {
  if (slotOf[movie] === NO_INDEX) return indexes(WEIGHTINGS).fill(0);
  const start = (channel * movies.length + slotOf[movie]) * WEIGHTINGS;
  return [...sums.subarray(start, start + WEIGHTINGS)];
}

function expectPlainSpread(job: Spread) {
  spread(job);
  const { slotOf, movies, extent, maxima, totals } = job.workspace;
  const plain = plainSpread(job);
  const all = indexes(slotOf.length);
  expect(new Set(movies.subarray(0, extent[0]))).toEqual(new Set(job.seen));
  expect([...movies.slice(0, extent[1]).sort()]).toEqual(plain.reached);
  expect(
    all.filter((movie) => slotOf[movie] !== NO_INDEX).map((movie) => movies[slotOf[movie]]),
  ).toEqual(plain.reached);
  expectClose(
    indexes(CHANNELS).flatMap((channel) =>
      all.flatMap((movie) => sumsOf(job.workspace, channel, movie)),
    ),
    plain.sums.flat(2),
    1e-5,
  );
  expectClose(maxima, plain.maxima.flat(), 1e-5);
  expectClose(
    all.map((movie) => totals[slotOf[movie]] ?? 0),
    plain.totals,
    1e-4,
  );
}

onEachInstructionSet(() => {
  it('spreads a history over several hops, whatever the workspace held before', () => {
    fc.assert(
      fc.property(seeds, movieCounts, (seed, movies) => {
        const [workspace, random] = [workspaceFor(movies, CHANNELS), seededRandom(seed)];
        for (let use = 0; use < 3; use++) expectPlainSpread(sampleJob(workspace, random));
      }),
      { numRuns: 25 },
    );
  });

  it('goes on adding when every movie has a slot', () => {
    const job = sampleJob(workspaceFor(30, CHANNELS), seededRandom(1));
    const history = range(8);
    expectPlainSpread({
      ...job,
      movies: history,
      weights: floats(8 * WEIGHTINGS, seededRandom(2)),
      extra: range(30),
    });
  });

  it('picks the best unseen movies that are allowed, with ties to the lower', () => {
    fc.assert(
      fc.property(
        seeds,
        movieCounts,
        fc.nat(30),
        fc.boolean(),
        fc.boolean(),
        (seed, movies, count, filtered, tied) => {
          const [workspace, random] = [workspaceFor(movies, CHANNELS), seededRandom(seed)];
          const job = { ...sampleJob(workspace, random), extra: some(movies, movies, random) };
          spread(job);
          const { totals, slotOf } = workspace;
          if (tied) totals.set(totals.map(() => Math.floor(3 * random()) - 1));
          const allowed = filtered
            ? Uint8Array.from(slotOf, () => Number(random() < 0.6))
            : undefined;
          const expected = plainSpread(job)
            .reached.filter((movie) => !job.seen.includes(movie) && allowed?.[movie] !== 0)
            .sort((a, b) => totals[slotOf[b]] - totals[slotOf[a]] || a - b);
          for (const wanted of [count, 2]) {
            expect([...pickCandidates(workspace, wanted, allowed)]).toEqual(
              expected.slice(0, wanted),
            );
          }
        },
      ),
      { numRuns: 50 },
    );
  });

  it('picks as a sort would among thousands, whatever the signs and sizes of the totals', () => {
    fc.assert(
      fc.property(
        seeds,
        fc.nat(250),
        fc.nat(30),
        fc.double({ min: 0, max: 1, noNaN: true }),
        (seed, count, power, shift) => {
          const [workspace, random] = [workspaceFor(3000, 1), seededRandom(seed)];
          const { movies, totals, extent } = workspace;
          movies.set(drawSample(range(3000), 3000, random));
          totals.set(totals.map(() => (random() - shift) * 10 ** (power * (2 * random() - 1))));
          extent.set([5, 3000]);
          const slots = indexes(3000).slice(5);
          slots.sort((a, b) => totals[b] - totals[a] || movies[a] - movies[b]);
          expect([...pickCandidates(workspace, count)]).toEqual(
            slots.slice(0, count).map((slot) => movies[slot]),
          );
        },
      ),
      { numRuns: 30 },
    );
  });

  it("projects each weighting's weighted mean, and gives zeros for a weighting without weight", () => {
    fc.assert(
      fc.property(seeds, strides, fc.nat(25), (seed, stride, length) => {
        const random = seededRandom(seed);
        const [vectors, transform] = [30, stride].map((rows) => floats(rows * stride, random));
        const history = drawSample(range(30), length, random);
        const eventWeights = floats(length * WEIGHTINGS, random).map((weight, at) =>
          at % WEIGHTINGS === 2 ? 0 : weight,
        );
        const expected = indexes(WEIGHTINGS).flatMap((weighting) => {
          const weights = indexes(length).map((j) => eventWeights[j * WEIGHTINGS + weighting]);
          const total = sum(weights.map(Math.abs)) || 1;
          const mean = indexes(stride).map(
            (k) =>
              sum(weights.map((weight, j) => weight * vectors[history[j] * stride + k])) / total,
          );
          return indexes(stride).map((k) =>
            sum(mean.map((value, i) => value * transform[i * stride + k])),
          );
        });
        const out = floats(WEIGHTINGS * stride, random);
        projectHistory(
          { stride, vectors, transform },
          { movies: history, weights: eventWeights },
          out,
        );
        expectClose(out, expected, 1e-5);
      }),
      { numRuns: 20, examples: [[1, 16, 0]] },
    );
  });

  it("multiplies the chosen rows with each weighting's query", () => {
    fc.assert(
      fc.property(
        seeds,
        strides,
        fc.array(fc.nat(29), { maxLength: 40, size: 'max' }),
        (seed, stride, rows) => {
          const random = seededRandom(seed);
          const [vectors, queries] = [30, WEIGHTINGS].map((count) =>
            floats(count * stride, random),
          );
          const out = floats(rows.length * WEIGHTINGS, random);
          dotQueries(
            { stride, vectors, transform: new Float32Array() },
            queries,
            Uint32Array.from(rows),
            out,
          );
          const all = rowsOf(vectors, stride);
          expectClose(
            out,
            rows.flatMap((row) => rowsOf(queries, stride).map((query) => dot(all[row], query))),
            1e-5,
          );
        },
      ),
      { numRuns: 20 },
    );
  });

  it('describes candidates with or without a slot, and leaves the rest of each row alone', () => {
    fc.assert(
      fc.property(
        seeds,
        movieCounts,
        fc.nat(4),
        fc.constantFrom(32, 48),
        fc.nat(20),
        (seed, movies, denseCount, size, spare) => {
          const [workspace, random] = [workspaceFor(movies, CHANNELS), seededRandom(seed)];
          for (let use = 0; use < 2; use++) spread(sampleJob(workspace, random));
          const candidates = some(movies, 20, random);
          const dense = floats(denseCount * candidates.length * WEIGHTINGS, random);
          const shares = floats(size, random);
          const scales = floats(size, random).map((exponent) => 10 ** (12 * exponent));
          const [featureStride, width] = [25, 2 * size + 3 + spare];
          const features = floats(3 * featureStride, random).map((one) => (one < -0.3 ? NaN : one));
          const out = new Float32Array(candidates.length * width).fill(7);
          const scaling = { shares, scales };
          describeCandidates({
            workspace,
            candidates,
            dense,
            ...scaling,
            features,
            featureStride,
            width,
            out,
          });
          const expected = [...candidates].flatMap((movie, j) => {
            const known = [
              ...indexes(CHANNELS).flatMap((channel) => sumsOf(workspace, channel, movie)),
              ...indexes(denseCount).flatMap((channel) => [
                ...rowsOf(dense, WEIGHTINGS)[channel * candidates.length + j],
              ]),
            ];
            const scores = indexes(size).map((i) => known[i] ?? 0);
            return [
              ...scores.map((score, i) => score * shares[i]),
              ...scores.map(
                (score, i) => Math.sign(score) * Math.log1p(Math.abs(score * scales[i])),
              ),
              ...rowsOf(features, featureStride).map((values) => values[j] || 0),
              ...indexes(spare).fill(7),
            ];
          });
          expectClose(out, expected, 1e-5);
        },
      ),
      { numRuns: 20 },
    );
  });
});

it('takes logarithms in place', () => {
  const values = Float32Array.of(0, 1e-30, 0.5, 1, 7e6);
  const expected = Array.from(values, Math.log1p);
  log1pInPlace(values);
  expectClose(values, expected, 1e-6);
});

describe('bad arguments', () => {
  const sample = () => ({
    ...sampleJob(workspaceFor(20, CHANNELS), seededRandom(3)),
    movies: Uint32Array.of(0),
    weights: new Float32Array(WEIGHTINGS).fill(1),
  });
  const { tables, plan } = sample();
  const [outside, three] = [Uint32Array.of(20), new Float32Array(3)];
  const planWith = (at: number, value: number) => plan.map((old, i) => (i === at ? value : old));

  it.each<[string, Partial<Spread>, RegExp]>([
    ['an unknown movie in the history', { movies: outside }, /range/],
    ['an unknown seen movie', { seen: outside }, /range/],
    ['an unknown extra movie', { extra: outside }, /range/],
    [
      'an unknown column',
      {
        tables: {
          ...packRows(
            indexes(40)
              .fill(20)
              .map((movie) => [movie]),
          ),
          weights: new Float32Array(40),
        },
      },
      /range/,
    ],
    [
      'rows past the columns',
      { tables: { ...tables, offsets: tables.offsets.map((at) => at + 9999) } },
      /range/,
    ],
    ['an unknown table', { plan: planWith(6, 2).fill(NO_INDEX, 8, 9).fill(1, 7, 8) }, /range/],
    ['a hop from its own channel', { plan: planWith(8, 2) }, /second hop/],
    [
      'too few channels',
      { plan: plan.subarray(0, 3), pickWeights: new Float32Array(WEIGHTINGS) },
      /plan/,
    ],
    ['too few weights', { weights: three }, /weights/],
    ['too few pick weights', { pickWeights: three }, /pickWeights/],
    ['too few weights', { tables: { ...tables, weights: tables.weights.subarray(1) } }, /weights/],
  ])('spread refuses %s, and the workspace stays usable', (_, change, message) => {
    const job = sample();
    expect(() => spread({ ...job, ...change })).toThrow(message);
    expectPlainSpread(job);
  });

  it('pickCandidates refuses a short filter and a damaged workspace', () => {
    const { workspace } = sample();
    expect(() => pickCandidates(workspace, 3, new Uint8Array(19))).toThrow(/allowed/);
    expect(() => pickCandidates({ ...workspace, extent: Uint32Array.of(0, 21) }, 3)).toThrow(
      /damaged/,
    );
    expect(() => pickCandidates({ ...workspace, totals: three }, 3)).toThrow(/totals/);
  });

  it('projectHistory and dotQueries refuse unknown rows and wrong lengths', () => {
    const embedding = {
      stride: 16,
      vectors: new Float32Array(20 * 16),
      transform: new Float32Array(16 * 16),
    };
    const [job, queries, out] = [
      sample(),
      new Float32Array(WEIGHTINGS * 16),
      new Float32Array(WEIGHTINGS),
    ];
    expect(() => projectHistory(embedding, { ...job, movies: outside }, queries)).toThrow(/range/);
    expect(() => projectHistory(embedding, { ...job, weights: three }, queries)).toThrow(/weights/);
    expect(() => projectHistory({ ...embedding, transform: three }, job, queries)).toThrow(
      /transform/,
    );
    expect(() => projectHistory({ ...embedding, stride: 20 }, job, queries)).toThrow(/stride/);
    expect(() => projectHistory(embedding, job, three)).toThrow(/out must/);
    expect(() => dotQueries(embedding, queries, outside, out)).toThrow(/range/);
    expect(() => dotQueries(embedding, three, job.movies, out)).toThrow(/queries/);
    expect(() => dotQueries(embedding, queries, job.movies, three)).toThrow(/out must/);
  });

  const description = {
    workspace: workspaceFor(20, CHANNELS),
    candidates: Uint32Array.of(0),
    dense: new Float32Array(WEIGHTINGS),
    shares: new Float32Array(32),
    scales: new Float32Array(32),
    features: new Float32Array(),
    featureStride: 1,
    width: 64,
    out: new Float32Array(64),
  };

  it.each([
    ['an unknown movie', { candidates: outside }, /range/],
    ['too few scales', { scales: three }, /scales/],
    ['narrow rows', { width: 32 }, /width/],
    ['too many rows', { out: new Float32Array(128) }, /fit/],
    ['more features than fit a row', { features: three }, /width/],
    ['too few values of a feature', { featureStride: 0 }, /featureStride/],
    ['more scores than shares', { dense: new Float32Array(5 * WEIGHTINGS) }, /fit/],
    ['part of a dense channel', { dense: three }, /dense|fit/],
  ])('describeCandidates refuses %s', (_, change, message) => {
    expect(() => describeCandidates({ ...description, ...change })).toThrow(message);
  });
});
