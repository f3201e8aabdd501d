import { gzipSync } from 'node:zlib';
import { indexes } from '../../../support/numbers.js';
import { chooser, lines } from './harness.js';

const choose = chooser(11);
export const STEMS = ['null', 'zebra', '_', 'appl', 'unused', 'mango'];
export const documents = indexes(40).map((at) => ({
  id: 2000 + at,
  // The stem map lacks term 9.
  terms: indexes(choose([0, 1, 3, 5])).map(() => choose([0, 1, 2, 3, 5, 9])),
  categories: indexes(choose([0, 1, 3])).map(() => choose(['C11', 'C2', 'ECAT', 'GCAT'])),
}));
const vectors = (some: typeof documents) =>
  some.map(({ id, terms }) => `${id}  ${terms.map((term) => `${term}:0.25`).join(' ')}\n`).join('');
const labels = (some: typeof documents) =>
  lines(
    some.flatMap(({ id, categories }) => categories.map((category) => [category, id, 1])),
    ' ',
  );

export const files = {
  'lyrl2004_vectors_train.dat': vectors(documents.slice(0, 15)),
  'lyrl2004_vectors_test_pt0.dat.gz': gzipSync(vectors(documents.slice(15))),
  'topics.qrels': labels(documents.slice(0, 20)),
  'more.qrels': `${labels(documents.slice(18))}MCAT 2001 0\n`,
  'stem.termid.idf.map.txt': lines(
    STEMS.map((stem, term) => [stem, term, 1.5]),
    ' ',
  ),
};
