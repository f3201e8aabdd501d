import { expect, it } from 'vitest';
import { differences, setOf } from './compare.js';

const [first, second] = [
  { movieId: 7, score: 0.5, year: null },
  { movieId: '007', score: 0.25, year: 1999 },
];
const recorded = { items: [first, second], time: 1e9, choices: setOf(['a', 'b']), more: {} };
const withFirst = (change: object) => ({ items: [{ ...first, ...change }, second] });

it.each([
  ['no change', {}],
  ['a new field', { added: 1, ...withFirst({ added: 1 }) }],
  ['a new choice', { choices: setOf(['c', 'b', 'a']) }],
  ['rounding', withFirst({ score: 0.500005 })],
])('allows %s', (_, change) => {
  expect(differences(recorded, { ...recorded, ...change })).toEqual([]);
});

it.each([
  ['a dropped field', { items: [{ movieId: 7, score: 0.5 }, second] }, '$.items[0].year: is gone'],
  ['a dropped choice', { choices: setOf(['a', 'c']) }, '$.choices.b: is gone'],
  ['a shorter list', { items: [first] }, '$.items: had 2 items, and has 1'],
  ['a longer list', { items: [first, second, first] }, '$.items: had 2 items, and has 3'],
  ['another order', { items: [second, first] }, '$.items[0].movieId: was 7, and is "007"'],
  ['another number', withFirst({ score: 0.50002 }), '$.items[0].score: was 0.5'],
  ['NaN', withFirst({ score: NaN }), '$.items[0].score: was 0.5'],
  ['a time one second off', { time: 1e9 + 1 }, '$.time: was 1000000000'],
  ['a number turned into text', withFirst({ movieId: '7' }), '$.items[0].movieId: was 7'],
  ['null turned into 0', withFirst({ year: 0 }), '$.items[0].year: was null'],
  ['an object turned into a list', { more: [] }, '$.more: was {}'],
  ['an object turned into null', { more: null }, '$.more: was {}'],
])('finds %s', (_, change, message) => {
  expect(differences(recorded, { ...recorded, ...change })[0]).toContain(message);
});
