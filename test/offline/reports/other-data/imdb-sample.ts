import { gzipSync } from 'node:zlib';
import { indexes } from '../../../support/numbers.js';
import { chooser, lines } from './harness.js';

const choose = chooser(7);
// From seven digits to eight, where the order of the texts is not that of the numbers.
const titleIds = indexes(70).map((at) => `tt${9_999_970 + at}`);
export const personIds = indexes(40).map((at) => `nm${9_999_980 + at}`);

export const texts = {
  basics: lines([
    ['tconst', 'titleType', 'primaryTitle', 'startYear', 'endYear', 'genres'],
    ...titleIds
      .slice(4)
      .map((id, at) => [
        id,
        'movie',
        choose([`"Open ${at}`, `"Both" ${at}`, `"Whole ${at}"`, `Plain, ${at}`]),
        choose([1989, 1990, 1999, 2000, 2013, null]),
        choose([2020, null, null, null]),
        choose(['Drama', 'Comedy,Drama', 'Comedy', 'Action,War', null]),
      ]),
  ]),
  ratings: lines([
    ['tconst', 'averageRating', 'numVotes'],
    ...titleIds
      .slice(0, 55)
      .map((id) => [id, choose([5, 7.1, 9.9, 9.9, null]), choose([5, 40, 40, null])]),
  ]),
  principals: lines([
    ['tconst', 'nconst', 'category', 'characters'],
    ...titleIds.flatMap((id) =>
      indexes(choose([0, 1, 4, 7])).map(() => [
        id,
        choose([choose(personIds), choose(personIds), personIds[5]]),
        choose(['actor', 'actress', 'self', 'director', null]),
        '["Character"]',
      ]),
    ),
    ['tt1', 'nm1', 'actor', null],
  ]),
  names: lines([
    ['nconst', 'primaryName', 'birthYear', 'deathYear'],
    ...personIds
      .slice(3)
      .map((id, at) => [
        id,
        at % 9 === 2 ? null : `Actor ${at}`,
        choose([1950, 1955, 1959, 1960, null]),
        choose([2001, null]),
      ]),
  ]),
};
export const files = {
  'title.basics.tsv.gz': gzipSync(texts.basics),
  'title.ratings.tsv': texts.ratings,
  'title.principals.tsv': texts.principals,
  'name.basics.tsv': texts.names,
};
