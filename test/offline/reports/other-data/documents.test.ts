import { describe, expect, it } from 'vitest';
import { lacks, realData } from '../../../support/real-data.js';
import { scratch } from '../../../support/scratch.js';
import { usher } from '../../../support/usher.js';
import { distinct, expectRows, open, openConverted, sorted } from './harness.js';
import { documents, files, STEMS } from './document-sample.js';

function plainJaccard(minJaccard: number) {
  const pairs = distinct(documents.flatMap(({ categories }) => categories)).flatMap((category) =>
    distinct(documents.flatMap(({ terms }) => terms)).map((term) => {
      const hits = documents.map(
        (one) => +one.terms.includes(term) + +one.categories.includes(category),
      );
      const jaccard = hits.filter((n) => n === 2).length / hits.filter((n) => n > 0).length;
      return { category, stem: STEMS.at(term) ?? null, jaccard };
    }),
  );
  const listed = pairs.filter(({ jaccard }) => jaccard > 0 && jaccard >= minJaccard);
  return sorted(listed, ({ category, stem }) => [category, stem]);
}

describe('term-category-jaccard', () => {
  it.each([0, plainJaccard(0)[3].jaccard, 1])(
    'is as a plain computation gives, from %d',
    async (least) => {
      const { report, warnings } = await open(files);
      expectRows(
        await report('term-category-jaccard', { minJaccard: String(least) }),
        plainJaccard(least),
      );
      expect(warnings).toEqual(['The stem map lacks 1 of the terms, so their stem is null.']);
    },
  );

  it('gives the same from Parquet', async () => {
    expectRows(await (await openConverted(files)).report('term-category-jaccard'), plainJaccard(0));
  });

  it('prints category;stem;jaccard lines', async () => {
    const data = scratch({
      ...files,
      'lyrl2004_vectors_train.dat': '1  1:1\n2  1:1\n',
      'lyrl2004_vectors_test_pt0.dat.gz': '',
      'topics.qrels': 'C11 1 1\n',
      'more.qrels': '',
    });
    const { stdout } = await usher([
      'report',
      'term-category-jaccard',
      '--data',
      data,
      '--delimiter',
      ';',
      '--no-header',
    ]);
    expect(stdout).toBe('C11;zebra;0.5\n');
  });
});

describe('the documents layout', () => {
  const termsOf = async (content: string | Buffer) => {
    const rows = await (await open({ 'lyrl2004_vectors_a.dat': content })).table('document_terms');
    return rows.map((row) => row.join(' ')).sort();
  };

  it.each([
    '1  5:0.1 7:2e-05\n2\n3 5:1',
    '\ufeff 1\t5:0.1 \t 7:2e-05 \r\n\r\n2 \r\n3   5:1\r\n',
    Buffer.from('\ufeff1  5:0,1 7:.2\r2\r \r3 5:1\r', 'utf16le'),
    '1 9:1\n3 5:1\n1 5:1 7:1 5:1\n',
  ])('splits at any white space (%#)', async (content) => {
    expect(await termsOf(content)).toEqual(['1 5', '1 7', '3 5']);
  });

  it.each(['2  5:0.1 7', '2  5.5:0.1', '2  word:1', '2  5:', '5:0.1 7:0.2'])(
    'refuses %j',
    async (line) => {
      await expect(termsOf(`1  5:0.1\n${line}\n`)).rejects.toThrow(
        'lyrl2004_vectors_a.dat, line 2: the ',
      );
    },
  );

  it.each(['C11 2', 'C11 2 1 1', 'C11'])('refuses the label %j', async (line) => {
    const { table } = await open({ 'a.qrels': 'C11 1 1\n', 'b.qrels': `C11 1 1\n\n${line}\n` });
    await expect(table('document_labels')).rejects.toThrow('b.qrels, line 3: the ');
  });

  it.skipIf(lacks('rcv1'))(
    'reads the published stem map, and says what else is needed',
    async () => {
      const { table, report } = await open(realData('rcv1'));
      expect(await table('stems')).toHaveLength(47_236);
      await expect(report('term-category-jaccard')).rejects.toThrow(
        'needs lyrl2004_vectors_*.dat and *.qrels',
      );
    },
  );
});
