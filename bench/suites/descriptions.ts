import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { openModel } from '../../library/index.js';
import { packedRow } from '../../models/arrays.js';
import { ListJudge, rankableUsers } from '../../models/fitting/metrics.js';
import { rowOf, seenCountsOf } from '../../models/ratings/ratings.js';
import { readSplit } from '../../offline/evaluate/read-split.js';
import { fitSettings } from '../../offline/train/settings.js';
import { evaluated } from '../support/evaluated.js';
import type { Figure } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { benchPath, joinedData } from '../support/workspace.js';

const NEW_SHARE = 0.2;

/** The lists of `--split new-movies`, from a model of the catalogue alone. Each history comes with its request. */
async function untrainedNdcg(data: string): Promise<number> {
  const home = benchPath('untrained');
  const [catalogue, store] = [join(home, 'data'), join(home, 'model')];
  await rm(home, { recursive: true, force: true });
  await cp(data, catalogue, {
    recursive: true,
    filter: (path) => !/(ratings|tags)\.csv$/.test(path),
  });
  await runNode(USHER, 'train', '--data', catalogue, '--out', store);
  const source = { data, split: 'new-movies', holdout: NEW_SHARE } as const;
  const { train, test, newMovies } = await readSplit(source, fitSettings.parse({}));
  const ids = train.movieIds;
  const numbers = new Map(Array.from(ids, (id, movie) => [id, movie]));
  const movieIds = ids.filter((_, movie) => newMovies?.[movie]);
  const [model, judge] = [await openModel(store), new ListJudge(10, seenCountsOf(train))];
  for (const user of rankableUsers(train, test)) {
    const { movies, values, times } = rowOf(train, user);
    const ratings = Array.from(movies, (movie, at) => ({
      movieId: ids[movie],
      rating: values[at],
      timestamp: times?.[at],
    }));
    const { items } = await model.recommend({ ratings, movieIds });
    judge.add(
      items.map(({ movieId }) => numbers.get(movieId) ?? -1),
      packedRow(test, user),
      user,
    );
  }
  await model.close();
  return judge.means().ndcg;
}

/** The ranker, where the catalogue has descriptions. */
export async function* descriptions(): AsyncIterable<Figure> {
  const films = await joinedData('ml-latest-small', 'film-details');
  const beauty = await joinedData('beauty-ordered', 'beauty-details');
  const protocols = [
    ['ml-latest-small, new movies', 0.37, films, 'new-movies', `--holdout=${NEW_SHARE}`],
    ['ml-latest-small, visits', 0.046, films, 'visits'],
    ['beauty-ordered, last', 0.083, beauty, 'last', '--ordered'],
  ] as const;
  for (const [name, atLeast, data, ...split] of protocols) {
    const { algorithms } = await evaluated('--data', data, '--split', ...split);
    yield { measure: `${name}, nDCG@10`, value: algorithms[0].ndcg, unit: '', atLeast };
  }
  const measure = 'ml-latest-small, new movies, a model with no events, nDCG@10';
  yield { measure, value: await untrainedNdcg(films), unit: '', atLeast: 0.25 };
}
