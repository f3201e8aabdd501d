import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Model } from '../../../models/model.js';
import { type Api, apiOf, serve } from '../../support/api.js';
import { expectClose } from '../../support/numbers.js';
import { lacks, realData } from '../../support/real-data.js';
import { scratch } from '../../support/scratch.js';
import { FULL_RANKER, open, train, trainOnce } from '../../support/trained.js';

interface Published {
  baselinePredictions: { user: number; movie: number; expected: number }[];
  keywordAverages: { keywords: string[]; expected: number }[];
  keywordAveragesAfterUpdates: Published['keywordAverages'];
}

describe.skipIf(lacks('piped')).each(['small', 'medium'])('piped/%s', (size) => {
  const read = (name: string) => readFileSync(realData('piped', name), 'utf8');
  let published: Published;
  let model: Model;
  let api: Api;

  beforeAll(async () => {
    published = JSON.parse(read('expected.json'))[size];
    model = await open(
      await train(realData('piped', size), { algorithms: ['baseline'], baselineScale: [1, 5] }),
    );
    api = await apiOf(model);
  });

  async function expectAverages(cases: Published['keywordAverages']) {
    for (const { keywords, expected } of cases) {
      const query = keywords.map((keyword) => `keyword=${keyword}`).join('&');
      expectClose([(await api.get(`/keywords/average?${query}`)).average], [expected], 0.01);
    }
  }

  it('gives the published baseline predictions', async () => {
    for (const { user, movie, expected } of published.baselinePredictions) {
      const pairs = [{ userId: user, movieId: movie }];
      const { predictions } = await api.post('/predict', { pairs, algorithm: 'baseline' });
      expectClose([predictions[0].rating], [expected], 0.01);
    }
  });

  it('gives the published keyword averages, before any updates and after', async () => {
    await expectAverages(published.keywordAverages);
    if (size === 'small') return;
    for (const line of read('medium-updates.csv').trim().split('\n')) {
      const [userId, movieId, , rating, timestamp] = line.split('|').map(Number);
      model.record({ userId, movieId, rating, timestamp });
    }
    await expectAverages(published.keywordAveragesAfterUpdates);
  });
});

describe.skipIf(lacks('ml-latest-small', 'tag-genome'))('ml-latest-small with a genome', () => {
  let api: Api;

  beforeAll(async () => {
    const folder = scratch();
    for (const source of ['ml-latest-small', 'tag-genome']) {
      for (const name of readdirSync(realData(source))) {
        if (name.endsWith('.csv')) copyFileSync(realData(source, name), join(folder, name));
      }
    }
    // A warm start keeps the blend, which is most of the work.
    const out = await trainOnce(realData('ml-latest-small'), FULL_RANKER);
    api = await serve(await train(folder, { ...FULL_RANKER, out, warm: true, guard: false }));
  });

  const rated = (titles: string[], rating: number) =>
    Promise.all(
      titles.map(async (title) => {
        const { items } = await api.get(`/movies?q=${encodeURIComponent(title)}`);
        return { movieId: items[0].movieId, rating };
      }),
    );

  it.each([
    ['Fellowship of the Ring', 'The Two Towers', 'Return of the King'],
    ['A New Hope', 'Empire Strikes Back', 'Return of the Jedi'],
  ])('offers a lover of %s and %s the third film', async (first, second, third) => {
    const ratings = await rated([first, second], 5);
    const { items } = await api.post('/recommend', { ratings, n: 3 });
    expect(items).toContainEqual(
      expect.objectContaining({ title: expect.stringContaining(third) }),
    );
  });

  it('offers comedies to one who hates two horror films and loves two comedies', async () => {
    const ratings = [
      ...(await rated(['The Shining', 'The Exorcist'], 1)),
      ...(await rated(['Airplane', 'Monty Python and the Holy Grail'], 5)),
    ];
    const { items } = await api.post('/recommend', { ratings });
    const count = (genre: string) =>
      items.filter(({ genres }: { genres: string[] }) => genres.includes(genre)).length;
    expect(count('Comedy')).toBeGreaterThan(5);
    expect(count('Horror')).toBeLessThanOrEqual(1);
  });

  it('takes its tag vectors from the genome', async () => {
    expect(await api.get('/model')).toMatchObject({
      tagVectors: 'genome',
      counts: { ratings: 100_836, tags: 1128 },
    });
  });
});
