import { join } from 'node:path';
import { SOURCE_NAMES } from '../../models/algorithms/best/settings.js';
import { evaluated } from '../support/evaluated.js';
import type { Figure } from '../support/figures.js';
import { realData } from '../support/workspace.js';

interface Protocol {
  readonly name: string;
  readonly flags: () => string[];
  readonly atLeast: number;
  /** The sources that have nothing to go on there. */
  readonly idle: readonly string[];
}

const split =
  (data: string, ...flags: string[]) =>
  () => ['--data', realData(data), '--split', ...flags];

const PROTOCOLS: readonly Protocol[] = [
  {
    name: 'ml-1m-ordered, last, nDCG@10',
    flags: split('ml-1m-ordered', 'last', '--ordered'),
    atLeast: 0.2,
    idle: ['trend', 'content'],
  },
  {
    name: 'beauty-ordered, last, nDCG@10',
    flags: split('beauty-ordered', 'last', '--ordered'),
    atLeast: 0.072,
    idle: ['trend', 'content'],
  },
  {
    name: 'gowalla, its fixed split, nDCG@20',
    flags: () => [
      ...['train', 'test'].flatMap((side) => [
        `--${side}`,
        join(realData('gowalla'), `${side}.csv.gz`),
      ]),
      '--k',
      '20',
    ],
    atLeast: 0.155,
    idle: ['transitions', 'trend', 'content'],
  },
  {
    name: 'ml-latest-small, visits, nDCG@10',
    flags: split('ml-latest-small', 'visits'),
    atLeast: 0.044,
    idle: [],
  },
  { name: 'ml-100k, visits, nDCG@10', flags: split('ml-100k', 'visits'), atLeast: 0.145, idle: [] },
  {
    name: 'ml-latest-small, new movies, nDCG@10',
    flags: split('ml-latest-small', 'new-movies', '--holdout', '0.2'),
    atLeast: 0.14,
    idle: ['neighbours', 'transitions', 'low-rank', 'ridge', 'trend'],
  },
];

export async function* nextMovie(): AsyncIterable<Figure> {
  for (const { name, flags, atLeast } of PROTOCOLS) {
    const { algorithms, fitSeconds } = await evaluated(...flags());
    const [{ ndcg, recall, coverage, popularity, perUser }] = algorithms;
    yield { measure: name, value: ndcg, unit: '', atLeast };
    if (perUser) yield { measure: '  per user', value: perUser.ndcg, unit: '' };
    for (const [measure, value] of Object.entries({ recall, coverage, popularity })) {
      yield { measure: `  ${measure}`, value, unit: '' };
    }
    yield { measure: '  training', value: fitSeconds, unit: 's' };
  }
}

/** The same protocols, with one source left out at a time. */
export async function* sources(): AsyncIterable<Figure> {
  for (const { name, flags, idle } of PROTOCOLS) {
    for (const source of SOURCE_NAMES.filter((one) => !idle.includes(one))) {
      const { algorithms } = await evaluated(...flags(), '--without-sources', source);
      yield { measure: `${name}, without ${source}`, value: algorithms[0].ndcg, unit: '' };
    }
  }
}
