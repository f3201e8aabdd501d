import { rmSync } from 'node:fs';
import { similarMovies } from '../../models/queries/movies.js';
import { similarUsers } from '../../models/queries/users.js';
import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { drawSample, seededRandom } from '../../common/random.js';
import { range } from '../../models/arrays.js';
import type { Figure } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { benchPath, realData } from '../support/workspace.js';

const PROBES = 500;

/** The share of the true top 10 that was found. A tie with the tenth counts. */
function recall(
  found: readonly { similarity: number }[],
  all: Float32Array | Float64Array,
  self: number,
): number {
  all[self] = -Infinity;
  const tenth = all.sort()[all.length - 10];
  return found.filter(({ similarity }) => similarity >= tenth - 1e-6).length / 10;
}

async function meanOver(
  count: number,
  measure: (index: number) => Promise<number | undefined>,
): Promise<number> {
  const found: number[] = [];
  for (const index of drawSample(range(count), PROBES, seededRandom(99))) {
    const value = await measure(index);
    if (value !== undefined) found.push(value);
  }
  return found.reduce((a, b) => a + b) / found.length;
}

export async function* neighbours(): AsyncIterable<Figure> {
  const store = benchPath('model-ml-10m');
  rmSync(store, { recursive: true, force: true });
  const { seconds } = await runNode(USHER, 'train', '--data', realData('ml-10m'), '--out', store);
  yield { measure: 'Training on ml-10m', value: seconds, unit: 's' };
  const model = await loadModel(new ModelStore(store));
  const { ratings, tagVectors } = model;
  const audience = model.require('audience');

  const users = await meanOver(ratings.users.size, async (user) => {
    const direction = tagVectors.profileDirection(ratings.historyOf(user));
    if (!direction) return undefined;
    const found = await similarUsers(model, ratings.users.idAt(user), 10);
    return audience.scan({ direction }, (all) => recall(found, all, user));
  });
  yield {
    measure: '/users/{id}/similar on ml-10m, of the true top 10',
    value: users,
    unit: '',
    atLeast: 0.95,
  };

  const movies = await meanOver(ratings.movies.size, async (movie) => {
    const direction = tagVectors.movieDirection(movie);
    if (!direction) return undefined;
    const found = await similarMovies(model, ratings.movies.idAt(movie), { n: 10, by: 'tags' });
    return recall(found.items, await tagVectors.cosinesByMovie(direction, model.threads), movie);
  });
  yield {
    measure: '/movies/{id}/similar on ml-10m, of the true top 10',
    value: movies,
    unit: '',
    atLeast: 0.95,
  };
}
