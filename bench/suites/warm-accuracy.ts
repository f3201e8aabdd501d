import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openDataset } from '../../offline/datasets/open-dataset.js';
import { sqlText } from '../../offline/engines/duckdb.js';
import type { Figure } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { scoreModel } from '../support/score-model.js';
import { benchPath, realData } from '../support/workspace.js';

/**
 * The last five ratings of every third user in ML-10M are held out. A model of all but the latest 1% of
 * the rest is retrained with `--warm`, and held against a cold run on the same files. In a copy that has
 * no times, the order is random.
 */
export async function* warmAccuracy(): AsyncIterable<Figure> {
  const folder = benchPath('warm-accuracy');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const [before, after, test] = ['before', 'after', 'test'].map((name) =>
    join(folder, `${name}.csv`),
  );
  const dataset = await openDataset(realData('ml-10m'));
  await dataset.load('ratings');
  await dataset.database.run(`CREATE TABLE marked AS
    SELECT user_id AS userId, movie_id AS movieId, rating, time AS timestamp, user_id % 3 = 0 AND
      row_number() OVER (PARTITION BY user_id ORDER BY time DESC, hash(rowid) DESC) <= 5 AS held,
      percent_rank() OVER (ORDER BY time, hash(rowid)) <= 0.99 AS old
    FROM ratings ORDER BY rowid`);
  for (const [file, rows] of [
    [before, 'NOT held AND old'],
    [after, 'NOT held'],
    [test, 'held'],
  ])
    await dataset.database.run(
      `COPY (SELECT * EXCLUDE (held, old) FROM marked WHERE ${rows}) TO ${sqlText(file)}`,
    );
  await dataset.close();

  const train = (data: string, store: string, ...flags: string[]): ReturnType<typeof runNode> =>
    runNode(USHER, 'train', '--data', data, '--out', join(folder, store), '--no-reports', ...flags);
  await train(before, 'warm');
  const [warmRun, coldRun] = [await train(after, 'warm', '--warm'), await train(after, 'cold')];
  const [warm, cold] = [
    await scoreModel(join(folder, 'warm'), test),
    await scoreModel(join(folder, 'cold'), test),
  ];
  rmSync(folder, { recursive: true });
  yield { measure: 'ML-10M, cold: training', value: coldRun.seconds, unit: 's' };
  yield { measure: 'ML-10M, warm: training', value: warmRun.seconds, unit: 's' };
  yield { measure: 'Cold: nDCG@10', value: cold.ndcg, unit: '' };
  yield { measure: 'Warm: nDCG@10', value: warm.ndcg, unit: '', atLeast: 0.99 * cold.ndcg };
  yield { measure: 'Cold: RMSE', value: cold.rmse, unit: '' };
  yield { measure: 'Warm: RMSE', value: warm.rmse, unit: '', atMost: 1.01 * cold.rmse };
}
