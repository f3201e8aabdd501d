import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KIND } from '../../../models/events/seen.js';
import { Changes } from '../../../models/ratings/changes.js';
import { EMPTY_HISTORY, type History, subsetOf } from '../../../models/ratings/history.js';
import { oldestFirst, rankInPlace } from '../../../models/ratings/order.js';
import { buildRatingMatrix, markedEntries } from '../../../models/ratings/rating-matrix.js';
import { type RatingMatrix, rowOf } from '../../../models/ratings/ratings.js';
import { indexes } from '../../support/numbers.js';

interface Row {
  user: number;
  movie: number;
  value: number;
  time: number;
}

const [USERS, MOVIES] = [3, 10];
const someTimes = fc.constantFrom(0, 1, 2, 1_700_000_000, 2 ** 32 - 2, 2 ** 32 - 1);
const someRows = fc.array(
  fc.record({
    user: fc.nat(USERS - 1),
    movie: fc.nat(MOVIES - 1),
    value: fc.integer({ min: 1, max: 5 }),
    time: someTimes,
  }),
  { maxLength: 40, size: 'max' },
);

/** Rows as they come, or sorted by movie, for which there is a shorter way. */
const files = fc
  .tuple(someRows, fc.boolean(), fc.boolean(), fc.boolean())
  .map(([given, timed, ordered, sorted]) => {
    const rows = given.map((row) => ({ ...row, time: timed ? row.time : 0 }));
    if (sorted) rows.sort((a, b) => a.movie - b.movie);
    const columns = {
      users: Uint32Array.from(rows, ({ user }) => user),
      movies: Uint32Array.from(rows, ({ movie }) => movie),
      values: Float32Array.from(rows, ({ value }) => value),
      times: timed ? Uint32Array.from(rows, ({ time }) => time) : null,
    };
    const matrix = buildRatingMatrix(columns, USERS, timed || ordered);
    return { matrix, timed, hasOrder: timed || ordered, kept: lastOfEach(byTime(rows)) };
  });

/** The sort is stable, so rows break ties. */
const byTime = (rows: Row[]) => rows.toSorted((a, b) => a.time - b.time);

const lastOfEach = (rows: Row[]) =>
  rows.filter(
    (row, at) =>
      at === rows.findLastIndex(({ user, movie }) => user === row.user && movie === row.movie),
  );

function expectHistory(
  history: History,
  rows: Row[],
  user: number,
  timed: boolean,
  hasOrder: boolean,
) {
  const inOrder = byTime(rows.filter((row) => row.user === user));
  const own = inOrder.toSorted((a, b) => a.movie - b.movie);
  expect({ ...history, kinds: history.kinds ?? undefined }).toEqual({
    movies: Uint32Array.from(own, ({ movie }) => movie),
    values: Float32Array.from(own, ({ value }) => value),
    times: timed ? Uint32Array.from(own, ({ time }) => time) : null,
    ranks: hasOrder ? Uint32Array.from(own, (row) => inOrder.indexOf(row)) : null,
  });
}

function expectMatrix(matrix: RatingMatrix, rows: Row[], timed: boolean, hasOrder: boolean) {
  expect(matrix.columns).toHaveLength(rows.length);
  for (const user of indexes(USERS))
    expectHistory(rowOf(matrix, user), rows, user, timed, hasOrder);
}

it.each([0, 2 ** 21 - 41, 2 ** 21 - 20, 2 ** 32 - 41])(
  'ranks by time, then by places from %i',
  (least) => {
    const entries = fc.uniqueArray(fc.tuple(fc.nat(40), someTimes), {
      selector: ([place]) => place,
      maxLength: 41,
      size: 'max',
    });
    fc.assert(
      fc.property(entries, fc.boolean(), (given, timed) => {
        const order = indexes(given.length).sort(
          (a, b) => (timed ? given[a][1] - given[b][1] : 0) || given[a][0] - given[b][0],
        );
        const places = Uint32Array.from(given, ([place]) => least + place);
        rankInPlace(places, timed ? Uint32Array.from(given, ([, time]) => time) : null);
        expect([...places]).toEqual(given.map((_, j) => order.indexOf(j)));
        expect([...oldestFirst(places)]).toEqual(order);
      }),
      { numRuns: 30 },
    );
  },
);

it('keeps the latest of re-ratings, and has an order only from times or ordered rows', () => {
  fc.assert(
    fc.property(files, ({ matrix, kept, timed, hasOrder }) =>
      expectMatrix(matrix, kept, timed, hasOrder),
    ),
  );
});

it('keeps the order within a subset of a history or of a matrix', () => {
  fc.assert(
    fc.property(
      files,
      fc.subarray(indexes(MOVIES)),
      ({ matrix, kept, timed, hasOrder }, chosen) => {
        const marks = Uint8Array.from(matrix.columns, (movie) => Number(chosen.includes(movie)));
        const sides = [0, 1].map((mark) =>
          kept.filter(({ movie }) => Number(chosen.includes(movie)) === mark),
        );
        sides.forEach((rows, mark) =>
          expectMatrix(markedEntries(matrix, marks, mark), rows, timed, hasOrder),
        );
        const history = rowOf(matrix, 1);
        expectHistory(
          subsetOf(history, (at) => chosen.includes(history.movies[at])),
          sides[1],
          1,
          timed,
          hasOrder,
        );
        expectMatrix(matrix, kept, timed, hasOrder);
      },
    ),
  );
});

it('lays changes over a history: the last recorded wins, and is the later at one time', () => {
  fc.assert(
    fc.property(files, someRows, ({ matrix, kept, timed, hasOrder }, live) => {
      for (const user of indexes(USERS)) {
        const changes = new Changes();
        for (const row of live)
          if (row.user === user)
            changes.set(row.movie, { kind: KIND.rate, value: row.value, time: row.time });
        expectHistory(
          changes.over(rowOf(matrix, user)),
          lastOfEach([...kept, ...live]),
          user,
          true,
          hasOrder,
        );
        expectHistory(changes.over(EMPTY_HISTORY), lastOfEach(live), user, true, true);
      }
      expectMatrix(matrix, kept, timed, hasOrder);
    }),
  );
});
