import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { recommend } from '../../../models/queries/recommend.js';
import { lacks, realData } from '../../support/real-data.js';
import { replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { FULL_RANKER, open, trainOnce } from '../../support/trained.js';

describe.skipIf(lacks('ml-latest-small'))('the ranker on ml-latest-small', () => {
  let out: string;

  beforeAll(async () => {
    out = await trainOnce(realData('ml-latest-small'), FULL_RANKER);
  });

  it("gives children's films to a visitor who loves Toy Story and Finding Nemo", async () => {
    const ratings = [1, 6377].map((movieId) => ({ movieId, rating: 5 }));
    const query = { ratings, n: 10, offset: 0, explain: false, minJaccard: 0.5 };
    const { items } = await recommend(await open(out), query);
    const others = items.filter(({ genres }) => !genres.includes('Children'));
    const titles = items.map(({ title }) => title).join('; ');
    expect(items).toHaveLength(10);
    expect(others.length, titles).toBeLessThanOrEqual(4);
    expect(titles).not.toContain('Pulp Fiction');
  });

  it('offers a new Pixar film to someone who likes five, and no new horror film', async () => {
    const service = await replicaOf(out, join(scratch(), 'ratings.db'));
    onTestFinished(() => service.close());
    await service.put(
      {
        movieId: 'pixar',
        title: 'Lantern Bay (2027)',
        genres: ['Adventure', 'Animation', 'Children', 'Comedy'],
        tags: ['pixar'],
      },
      {
        movieId: 'horror',
        title: 'The Cellar Door (2027)',
        genres: ['Horror', 'Thriller'],
        tags: ['creepy'],
      },
    );
    await service.send(
      ...[1, 3114, 4886, 6377, 8961].map((movieId) => ['fan', movieId, 'like'] as const),
    );
    const picks = await service.list({ userId: 'fan', n: 100 });
    expect(picks.filter((id) => typeof id === 'string')).toEqual(['pixar']);
  });
});
