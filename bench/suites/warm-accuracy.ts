import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openDataset } from '../../offline/datasets/open-dataset.js';
import { sqlText } from '../../offline/engines/duckdb.js';
import { openLog } from '../../services/ratings/open-log.js';
import { type Figure, median } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { scoreModel } from '../support/score-model.js';
import { benchPath, currentManifest, realData } from '../support/workspace.js';

const RETRAININGS = 10;
/** Of all events. The steps then add up to just under a tenth of the files, so that all are incremental. */
const STEP = 0.009;
/** The copy of ML-10M has no order. That of ML-1M has one, but no times and no stars. */
const DATA_SETS = [
  { name: 'ml-10m', isOrdered: false, held: 'user_id % 3 = 0 AND from_end <= 5' },
  { name: 'ml-1m-ordered', isOrdered: true, held: 'from_end <= 3' },
];

interface Logged {
  readonly userId: number;
  readonly movieId: number;
  readonly value: number | null;
}

/**
 * Users' last events are held out, and the latest 9% of the rest come through the log in ten steps, with a
 * `--warm` after each. The last model is held against a cold training on the same files and log.
 */
export async function* warmAccuracy(): AsyncIterable<Figure> {
  const folder = benchPath('warm-accuracy');
  const [files, test, logFile] = ['files.csv', 'test.csv', 'log.db'].map((one) =>
    join(folder, one),
  );
  for (const { name, isOrdered, held } of DATA_SETS) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const dataset = await openDataset(realData(name), { ordered: isOrdered });
    await dataset.load('ratings');
    await dataset.load(dataset.mainTable);
    // Users are active over spans of their own, so that the log has whole newcomers as well as returning users.
    await dataset.database.run(`CREATE TABLE steps AS
      WITH placed AS (
        SELECT user_id, movie_id, rating, count(*) OVER (PARTITION BY user_id) AS size,
          row_number() OVER (PARTITION BY user_id ORDER BY ${isOrdered ? 'place' : 'hash(rowid)'} DESC) AS from_end
        FROM ${dataset.mainTable}),
      timed AS (
        SELECT *, ${held} AS held, hash(user_id) % 1000 / 1000 - 0.3 * from_end / size AS moment FROM placed)
      SELECT user_id AS userId, movie_id AS movieId, rating, held, moment,
        floor(percent_rank() OVER (PARTITION BY held ORDER BY moment DESC) / ${STEP}) AS steps_ago
      FROM timed`);
    const columns = `userId, movieId${isOrdered ? '' : ', rating'}`;
    for (const [file, rows] of [
      [files, `NOT held AND steps_ago >= ${RETRAININGS}`],
      [test, 'held'],
    ])
      await dataset.database.run(
        `COPY (SELECT ${columns} FROM steps WHERE ${rows} ORDER BY userId, moment) TO ${sqlText(file)}`,
      );
    const train = async (store: string, ...flags: string[]): Promise<number> => {
      const given = ['--data', files, '--ratings-log', logFile, '--incremental-from', '1'];
      if (isOrdered) given.push('--ordered');
      return (await runNode(USHER, 'train', ...given, '--out', join(folder, store), ...flags))
        .seconds;
    };
    await train('warm');
    const seconds: number[] = [];
    for (let ago = RETRAININGS - 1; ago >= 0; ago--) {
      const rows = await dataset.database.rows<Logged>(
        `SELECT userId::INTEGER AS userId, movieId::INTEGER AS movieId, rating AS value
         FROM steps WHERE NOT held AND steps_ago = ${ago} ORDER BY moment`,
      );
      const log = await openLog(logFile);
      await log.append(
        rows.map(({ value, ...pair }) =>
          value === null ? { type: 'watch', ...pair } : { type: 'rate', ...pair, value },
        ),
      );
      await log.close();
      seconds.push(await train('warm', '--warm', '--keep', '2'));
      if (!(await currentManifest(join(folder, 'warm'))).settings.incremental)
        throw new Error('A retraining was not incremental.');
    }
    await dataset.close();
    yield { measure: `${name}: a cold training`, value: await train('cold'), unit: 's' };
    yield { measure: 'The median retraining', value: median(seconds), unit: 's' };
    const [warm, cold] = [
      await scoreModel(join(folder, 'warm'), test),
      await scoreModel(join(folder, 'cold'), test),
    ];
    yield { measure: 'Cold: nDCG@10', value: cold.ndcg, unit: '' };
    yield {
      measure: 'After ten retrainings',
      value: warm.ndcg,
      unit: '',
      atLeast: 0.99 * cold.ndcg,
    };
    if (warm.rmse === undefined || cold.rmse === undefined) continue;
    yield { measure: 'Cold: RMSE', value: cold.rmse, unit: '' };
    yield {
      measure: 'After ten retrainings',
      value: warm.rmse,
      unit: '',
      atMost: 1.01 * cold.rmse,
    };
  }
  rmSync(folder, { recursive: true });
}
