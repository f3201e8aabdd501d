import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { drawSample, seededRandom } from '../../../common/random.js';
import {
  closeInTime,
  neighbours,
  transitions,
} from '../../../models/algorithms/best/sources/pairs.js';
import { ease, ridge } from '../../../models/algorithms/best/sources/ridge.js';
import { packTable, type TableRows } from '../../../models/algorithms/best/sources/tables.js';
import { sameSeries } from '../../../models/algorithms/best/sources/titles.js';
import { range } from '../../../models/arrays.js';
import { UNLISTED } from '../../../models/catalogue/movie-fields.js';
import { buildCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import type { Events, Hidden } from '../../../models/fitting/events.js';
import { MemoryEngine } from '../../../models/fitting/memory-engine.js';
import { MemoryEvents } from '../../../models/fitting/memory-events.js';
import { buildRatingMatrix, withTotals } from '../../../models/ratings/rating-matrix.js';
import { expectClose, indexes, sum } from '../../support/numbers.js';

// So few that no row and no window is cut. Nobody has the last movie.
const [MOVIES, LONGEST] = [9, 6];
const movies = indexes(MOVIES);

function eventsOf(histories: number[][], hidden: Hidden = new Map()) {
  const columns = {
    users: Uint32Array.from(histories.flatMap((own, user) => own.map(() => user))),
    movies: Uint32Array.from(histories.flat()),
    values: Float32Array.from(histories.flat(), (movie) => 1 + (movie % 5)),
    times: null,
  };
  const frame = {
    userIds: indexes(histories.length),
    movieIds: movies,
    scale: { low: 1, high: 5, likeAbove: 3 },
  };
  const ratings = withTotals(buildRatingMatrix(columns, histories.length, true), frame);
  return MemoryEvents.of(new MemoryEngine(ratings, 1), hidden, 2);
}

/** Checks random histories, with one movie hidden from every third user. */
const forAnyHistories = (check: (events: Events, histories: number[][]) => Promise<void>) =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), async (seed) => {
      const random = seededRandom(seed);
      const all = indexes(25).map(() => [
        ...drawSample(range(MOVIES - 1), Math.floor(random() * (LONGEST + 1)), random),
      ]);
      const hidden = new Map(indexes(8).map((i) => [3 * i, Uint32Array.of(i)]));
      const histories = all.map((own, user) =>
        own.filter((movie) => !hidden.get(user)?.includes(movie)),
      );
      await check(await eventsOf(all, hidden), histories);
    }),
    { numRuns: 8 },
  );

function squareOf(rows: TableRows, size = MOVIES) {
  const { offsets, columns, weights } = packTable(rows, size);
  return indexes(size).map((from) => {
    const row = indexes(size).fill(0);
    for (let at = offsets[from]; at < offsets[from + 1]; at++) row[columns[at]] += weights[at];
    return row;
  });
}

function regression(inputs: Matrix, outputs: Matrix, penalty: number) {
  const normal = inputs.transpose().mmul(inputs).add(Matrix.eye(inputs.columns).mul(penalty));
  return solve(normal, inputs.transpose().mmul(outputs));
}

/** With zeros for a movie's own weight. */
function expectTable(rows: TableRows, weightOf: (from: number, to: number) => number) {
  const expected = movies.flatMap((from) =>
    movies.map((to) => (from === to ? 0 : weightOf(from, to))),
  );
  expectClose(squareOf(rows).flat(), expected, 1e-5);
}

it('EASE gives each movie the ridge regression of its column on the others', () =>
  forAnyHistories(async (events, histories) => {
    const x = new Matrix(
      histories.map((own) => movies.map((movie) => Number(own.includes(movie)))),
    );
    const byTarget = movies.map((to) =>
      regression(x.clone().mulColumn(to, 0), x.getColumnVector(to), 4),
    );
    expectTable(await ease(events, 4, 2, 256), (from, to) => byTarget[to].get(from, 0));
  }));

it.each([0.6, 0.88])('ridge regresses what came next on histories that fade by %f', (decay) =>
  forAnyHistories(async (events, histories) => {
    const [s, y]: number[][][] = [[], []];
    for (const own of histories) {
      let state = movies.map(() => 0);
      for (let step = 0; step < LONGEST + Math.log(1e-4) / Math.log(decay); step++) {
        state = state.map((weight, movie) => decay * weight + Number(movie === own[step]));
        s.push(state);
        y.push(movies.map((movie) => Number(movie === own[step + 1])));
      }
    }
    const weights = regression(new Matrix(s), new Matrix(y), 3);
    expectTable(await ridge(events, decay, 3, 2, 256), (from, to) => weights.get(from, to));
  }),
);

describe('pairs', () => {
  /** Over the users who had both. The gap is positive where `to` came later. */
  const pairSum = (
    histories: number[][],
    from: number,
    to: number,
    weightOf: (gap: number, length: number) => number,
  ) =>
    sum(
      histories
        .filter((own) => own.includes(from) && own.includes(to))
        .map((own) => weightOf(own.indexOf(to) - own.indexOf(from), own.length)),
    );

  /** Reads the tuned constants off one history: the weight of each gap, and what is added to a count. */
  async function constantsOf(fit: (events: Events) => Promise<TableRows>, power: number) {
    const rows = await fit(await eventsOf([indexes(LONGEST)]));
    const [first] = squareOf(rows);
    const damping = rows.scaleOf!(0) ** (-1 / power) - 1;
    expect(damping).toBeGreaterThanOrEqual(0);
    const scalesOf = (histories: number[][]) =>
      movies.map(
        (movie) => (histories.filter((own) => own.includes(movie)).length + damping) ** -power,
      );
    return { decay: first[2] / first[1], scalesOf };
  }

  it('neighbours damp busy users and popular movies', async () => {
    const { scalesOf } = await constantsOf((events) => neighbours(events, 200, false), 0.5);
    await forAnyHistories(async (events, histories) => {
      const scales = scalesOf(histories);
      expectTable(
        await neighbours(events, 200, false),
        (from, to) =>
          scales[from] * scales[to] * pairSum(histories, from, to, (_, length) => 1 / length),
      );
    });
  });

  it.each([
    ['after', 1],
    ['before', -1],
  ] as const)('transitions count what came %s, fading with the gap', async (way, sign) => {
    const { decay, scalesOf } = await constantsOf((events) => transitions(events, 200, 'after'), 1);
    expect(decay).toBeLessThan(1);
    await forAnyHistories(async (events, histories) => {
      const scales = scalesOf(histories);
      const weightOf = (gap: number) => (sign * gap > 0 ? decay ** (sign * gap - 1) : 0);
      expectTable(
        await transitions(events, 200, way),
        (from, to) => scales[from] * pairSum(histories, from, to, weightOf),
      );
    });
  });

  it('closeness counts both ways, against how often both movies are had', async () => {
    const { decay, scalesOf } = await constantsOf((events) => closeInTime(events, 200), 0.5);
    expect(decay).toBeLessThan(1);
    await forAnyHistories(async (events, histories) => {
      const scales = scalesOf(histories);
      const weightOf = (gap: number) => decay ** (Math.abs(gap) - 1);
      expectTable(
        await closeInTime(events, 200),
        (from, to) => scales[from] * scales[to] * pairSum(histories, from, to, weightOf),
      );
    });
  });
});

describe('series', () => {
  type Film = [title: string | null, year?: number, genres?: string[]];

  const seriesOf = (...films: Film[]) =>
    squareOf(
      sameSeries(
        buildCatalogue({
          movies: films.map(([title, year = null, genres = []]) => ({
            ...UNLISTED,
            title,
            year,
            genres,
          })),
        }),
      ),
      films.length,
    );
  const linksOf = (...films: Film[]) =>
    seriesOf(...films).map((row) => indexes(row.length).filter((to) => row[to] !== 0));

  it('links titles that begin alike, whatever their article, year or case', () => {
    expect(
      linksOf(
        ['Zorblat, The (1990)'],
        ['The ZORBLAT Returns (1992)'],
        ['The Quiet Zorblat'],
        [null],
        [null],
      ),
    ).toEqual([[1], [0], [], [], []]);
  });

  it('prefers a later film to an earlier, and a near one to a far', () => {
    const [, [earlier, , near, far]] = seriesOf(
      ['Zorblat', 1988],
      ['Zorblat 2', 1990],
      ['Zorblat', 1992],
      ['Zorblat', 2005],
    );
    expect(near).toBeGreaterThan(Math.max(earlier, far));
    expect(Math.min(earlier, far)).toBeGreaterThan(0);
  });

  it('prefers a longer shared beginning', () => {
    const [[, long, short]] = seriesOf(
      ['Moon Pirates Ride Again'],
      ['Moon Pirates Ride Home'],
      ['Moon Pirates Sail Away'],
    );
    expect(long).toBeGreaterThan(short);
  });

  it('needs genres that agree', () => {
    const [[, same, partly, apart]] = seriesOf(
      ['Zorblat', 1990, ['Horror', 'Comedy']],
      ['Zorblat 2', 1990, ['Comedy', 'Horror']],
      ['Zorblat 3', 1990, ['Horror']],
      ['Zorblat 4', 1990, ['Romance']],
    );
    expect(same).toBeGreaterThan(partly);
    expect(partly).toBeGreaterThan(0);
    expect(apart).toBe(0);
  });

  it('takes a common beginning for no series, but finds one within it', () => {
    const crowd = indexes(100).map((i): Film => [`Love ${i}`]);
    expect(linksOf(['Love Robot'], ['Love Robot 2'], ['Love'], ...crowd)).toEqual([
      [1],
      [0],
      [],
      ...crowd.map(() => []),
    ]);
  });
});
