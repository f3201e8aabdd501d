import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { indexes } from './numbers.js';
import { replicaOf } from './replica.js';
import { scratch } from './scratch.js';
import { csv, ratingsCsv } from './trained.js';
import { usher } from './usher.js';

export const DAY = 86_400;
export const now = () => Math.floor(Date.now() / 1000);

/** Users 1 to 30, with ratings of movies 1 to 40 over the 60 days before `end`. */
export function smallData({ seed = 1, top = 5, end = now() - DAY } = {}) {
  const random = seededRandom(seed);
  const rows = indexes(30).flatMap((user) =>
    indexes(40)
      .filter(() => random() < 0.4)
      .map((movie) => [
        user + 1,
        movie + 1,
        Math.ceil(top * random()),
        end - Math.floor(60 * DAY * random()),
      ]),
  );
  const movies = indexes(45).map((movie) => [movie + 1, `Film ${movie + 1}`, 'Drama']);
  const files = (some = rows) =>
    scratch({
      'ratings.csv': ratingsCsv(some),
      'movies.csv': csv([['movieId', 'title', 'genres'], ...movies]),
    });
  return { rows, files };
}

/** A store that was trained without a log, and commands that give no flag but those that make them quick. */
export async function smallService(data = smallData().files()) {
  const home = scratch();
  const [store, log] = [join(home, 'model'), join(home, 'ratings.db')];
  const tryTraining = (...flags: string[]) =>
    usher([
      'train',
      '--data',
      data,
      '--out',
      store,
      '--algorithms=popular',
      '--no-reports',
      '--threads=1',
      ...flags,
    ]);
  const train = async (...flags: string[]) => {
    const { code, stderr } = await tryTraining(...flags);
    expect(code, stderr).toBe(0);
  };
  const serve = async (...given: [ratingsLog?: string | false]) => {
    const replica = await replicaOf(store, given.length > 0 ? given[0] : log);
    onTestFinished(() => replica.close());
    return replica;
  };
  await train();
  return { home, data, store, log, train, tryTraining, serve };
}
