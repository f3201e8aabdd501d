import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { lacks, realData } from '../../../support/real-data.js';
import { type Given, open, type Opened } from './harness.js';

type Rows = Record<string, unknown>[];

const ends = (column: string) => (rows: Rows) => ({
  rows: rows.length,
  first: rows[0][column],
  last: rows.at(-1)?.[column],
});
const all = (column: string) => (rows: Rows) => rows.map((row) => row[column]);
const leading = (count: number, name: string, value: string) => (rows: Rows) =>
  rows.slice(0, count).map((row) => [row[name], Number(Number(row[value]).toFixed(2))]);
const KINDS = [
  'most-rated',
  'highest',
  'lowest',
  'most-rated-and-highest',
  'most-rated-and-lowest',
];

/** Each published question, and how its answer abridges the rows. */
const ANSWERS: Record<string, (rows: Rows) => unknown> = {
  'filmography actor=Daniel Craig': ends('title'),
  'cast title=The Dark Knight': ends('name'),
  'genre-counts': leading(Infinity, 'genre', 'movies'),
  'movies-by-year': ends('title'),
  'split-opinion': all('title'),
  'rating-extremes': (rows) =>
    Object.fromEntries(
      KINDS.map((kind) => [kind, all('movieId')(rows.filter((row) => row.kind === kind))]),
    ),
  'yearly-extremes': (rows) => ({
    rows: rows.length,
    ratings: Object.fromEntries(
      [2005, 2006, 2007, 2008, 2009].map((year) => [
        year,
        [...new Set(all('rating')(rows.filter((row) => row.year === year)))],
      ]),
    ),
  }),
  'no-flop-summary': ([row]) => row,
  'no-flop-actors': leading(10, 'name', 'movies'),
  'actor-longevity': leading(1, 'name', 'years'),
  'constant-co-stars actor=Annette Nicole': all('name'),
  'co-actor-counts actor=Tom Cruise': leading(Infinity, 'name', 'coActors'),
  'co-actor-counts': leading(1, 'name', 'coActors'),
  'similar-movies movieId=2205': leading(Infinity, 'title', 'similarity'),
};

describe.skipIf(lacks('cast'))('the published answers on the cast files', () => {
  let cast: Opened;
  let expected: Record<string, unknown>;
  beforeAll(async () => {
    cast = await open(realData('cast'));
    expected = JSON.parse(
      readFileSync(realData('cast', 'expected.json'), 'utf8'),
    ) as typeof expected;
  });

  it('are all asked', () => {
    expect(Object.keys(ANSWERS)).toEqual(Object.keys(expected));
  });

  it('include the steps towards the constant co-stars', async () => {
    expect(await cast.report('constant-co-stars-summary', { actor: 'Annette Nicole' })).toEqual([
      { coActors: 179, combinations: 537, missing: 239 },
    ]);
  });

  it.each(Object.keys(ANSWERS))('%s', async (question) => {
    const [name, key, value] = question.split(/ (\w+)=/);
    const given: Given = key ? { [key]: value } : {};
    expect(ANSWERS[question](await cast.report(name, given))).toEqual(expected[question]);
    expect(cast.warnings).toEqual([]);
  });
});
