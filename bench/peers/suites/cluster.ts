import { mkdirSync, rmSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { readManifest } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { openDataset } from '../../../offline/datasets/open-dataset.js';
import { sqlText } from '../../../offline/engines/duckdb.js';
import type { Figure } from '../../support/figures.js';
import { runNode, USHER } from '../../support/processes.js';
import { scoreModel } from '../../support/score-model.js';
import { startSparkCluster } from '../../support/spark-cluster.js';
import { benchPath, generatedData, realData } from '../../support/workspace.js';

const WORK = benchPath('cluster');
const REPORTS = [['top-genre-tags'], ['top-users', '--param', 'movieId=1']];

type Engines = Readonly<Record<'DuckDB' | 'Spark', readonly string[]>>;

/** Runs a comparison with the flags of each engine. Spark has a master and two workers. */
async function* onBothEngines(
  compare: (engines: Engines) => AsyncIterable<Figure>,
): AsyncIterable<Figure> {
  process.env.PATH = [resolve('var/peers/bin'), process.env.PATH].join(delimiter);
  mkdirSync(WORK, { recursive: true });
  await using cluster = await startSparkCluster('6g');
  const conf = [...cluster.conf, 'spark.sql.shuffle.partitions=16'].flatMap((setting) => [
    '--conf',
    setting,
  ]);
  try {
    yield* compare({
      DuckDB: [],
      Spark: ['--engine', 'spark', '--master', cluster.master, ...conf],
    });
  } finally {
    rmSync(WORK, { recursive: true });
  }
}

/** Both engines train on nine tenths of ML-10M, and are scored on the rest. */
export function clusterTraining(): AsyncIterable<Figure> {
  return onBothEngines(async function* (engines) {
    const { data, heldOut } = await splitMl10m();
    for (const [engine, flags] of Object.entries(engines)) {
      const store = new ModelStore(join(WORK, engine));
      const run = await runNode(USHER, 'train', '--data', data, '--out', store.root, ...flags);
      yield { measure: `${engine}: training`, value: run.seconds, unit: 's' };
      yield { measure: "Peak memory of Usher's own process", value: run.peakGiB, unit: 'GiB' };
      const { timings } = await readManifest(store.folderOf(await store.currentVersion()));
      for (const [stage, value] of Object.entries(timings))
        yield { measure: `  ${stage}`, value, unit: 's' };
      const { rmse = NaN, ndcg } = await scoreModel(store.root, heldOut);
      yield { measure: 'RMSE', value: rmse, unit: '' };
      yield { measure: 'nDCG@10', value: ndcg, unit: '' };
    }
  });
}

/** Both engines convert scale 1, and report on what they wrote. */
export function clusterReports(): AsyncIterable<Figure> {
  return onBothEngines(async function* (engines) {
    const text = await generatedData(1);
    for (const [engine, flags] of Object.entries(engines)) {
      const data = join(WORK, engine);
      const commands = [
        ['convert', '--data', text, '--out', data],
        ...REPORTS.map((report) => ['report', ...report, '--data', data]),
      ];
      for (const command of commands) {
        const { seconds } = await runNode(USHER, ...command, ...flags);
        const name = command[0] === 'report' ? command[1] : command[0];
        yield { measure: `${engine}: ${name}`, value: seconds, unit: 's' };
      }
    }
  });
}

async function splitMl10m(): Promise<{ data: string; heldOut: string }> {
  const [data, heldOut] = [join(WORK, 'ml-10m'), join(WORK, 'held-out.csv')];
  mkdirSync(data, { recursive: true });
  const dataset = await openDataset(realData('ml-10m'));
  try {
    await dataset.load('ratings', 'movies', 'tags');
    const isHeld = 'hash(user_id, movie_id) % 10 = 0';
    const files = {
      [heldOut]: `FROM ratings WHERE ${isHeld}`,
      [join(data, 'ratings.csv')]: `FROM ratings WHERE NOT ${isHeld}`,
      [join(data, 'movies.csv')]: 'SELECT movie_id, title, genres FROM movies',
      [join(data, 'tags.csv')]: 'FROM tags',
    };
    for (const [path, sql] of Object.entries(files)) {
      await dataset.database.run(`COPY (${sql}) TO ${sqlText(path)} (FORMAT csv)`);
    }
  } finally {
    await dataset.close();
  }
  return { data, heldOut };
}
