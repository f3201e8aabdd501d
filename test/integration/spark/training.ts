import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scoreModel } from '../../../bench/support/score-model.js';
import { gram, halfStep, packedRows, strideFor } from '../../../kernels/index.js';
import type { TrainedRanker } from '../../../models/algorithms/best/part.js';
import { tableRow } from '../../../models/algorithms/best/sources/tables.js';
import type { Objective } from '../../../models/factors/row-equations.js';
import { denseRow } from '../../../models/arrays.js';
import { digestOf } from '../../../models/events/user-digests.js';
import type { Model } from '../../../models/model.js';
import { reportPage } from '../../../models/reports/stored-report.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { type Progress, silentProgress } from '../../../common/progress.js';
import { makeCurrent } from '../../../offline/datasets/current-data.js';
import { LogState } from '../../../offline/datasets/log/log-state.js';
import { sparkEngine } from '../../../offline/spark-engine.js';
import type { TrainOptions } from '../../../offline/train/settings.js';
import { trainModel } from '../../../offline/train/train-model.js';
import { duckDbEngine } from '../../../offline/with-engine.js';
import { filesOf, videoShop } from '../../offline/reports/video-shop.js';
import { catalogueCsv } from '../../support/launch.js';
import { runsLong } from '../../support/long.js';
import { modelContract } from '../../support/model-contract.js';
import { expectClose } from '../../support/numbers.js';
import { lacks, realData } from '../../support/real-data.js';
import { reportRows } from '../../support/report-rows.js';
import { scratch } from '../../support/scratch.js';
import { shelf } from '../../support/shelf.js';
import { csv, open, train } from '../../support/trained.js';
import { expectAlike, remote, running } from './cluster.js';
import { SERIES_FILES } from '../../support/series-files.js';

const SMALL = { rank: 4, iterations: 2, tune: false, keep: 2 };

/** It brings new text ids, which sort among those that the converted data has numbered. */
async function* logPages() {
  const rate = (userId: string | number, movieId: string | number, rating: number) => ({
    type: 'rate',
    userId,
    movieId,
    value: rating,
    timestamp: 1e9,
  });
  const { ratings } = videoShop(3, true);
  const [first, second, third, fourth] = [1, 2, 3, 4].map(
    (part) => ratings[Math.floor((part * ratings.length) / 5)],
  );
  const event = (type: string, { userId, movieId }: { userId: unknown; movieId: unknown }) => ({
    type,
    userId,
    movieId,
    timestamp: 1.7e9,
  });
  const batch = [
    event('watch', first),
    event('dislike', second),
    event('like', { userId: 'zoe', movieId: first.movieId }),
    event('watch', { userId: 'only watches', movieId: 'added' }),
    { type: 'forget', userId: third.userId, movieId: third.movieId },
    { type: 'erased', digest: digestOf(fourth.userId, 'log'), salt: 'log' },
    { type: 'deleteMovie', movieId: ratings[0].movieId },
    {
      type: 'putMovie',
      movie: { movieId: 'added', title: 'Added', year: 2027, genres: ['Drama'], labels: ['x'] },
    },
    { type: 'putMovie', movie: { movieId: second.movieId, genres: ['Noir'], available: false } },
    rate('anna', 5, 2),
    rate('anna', 5, 4.5),
    rate('zoe', 'new', 5),
    rate(3, 'tt01', 9),
    rate(77, 6, 1),
  ];
  yield {
    batches: [batch],
    end: { id: 'log', position: batch.length, stamp: null },
    startedOver: false,
  };
}

/** Everything in a model that does not come of a factorisation. */
async function exactParts({ parts: { contents: trained }, manifest, reports }: Model) {
  const { ratings, baseline, tagVectors, catalogue, keywordBuckets, profiles, audience } = trained;
  const { counts, scale, ratingsLog } = manifest;
  const rows = await Promise.all(reports.map(({ name }) => reportPage(reports, name, 0, 1000)));
  const parts = { ratings, baseline, tagVectors, catalogue, keywordBuckets, profiles, audience };
  return {
    ...parts,
    trend: trained.trend,
    terms: trained.movieTerms,
    marks: trained.marks,
    rows,
    counts,
    scale,
    ratingsLog,
  };
}

/** Equal weights may come in any order, and either of two may be the last that a row has room for. */
function expectSameTables(actual: TrainedRanker, expected: TrainedRanker) {
  const tolerance = 1e-4;
  const differences: object[] = [];
  expect(actual.tables.names).toEqual(expected.tables.names);
  expect(actual.tables.offsets).toEqual(expected.tables.offsets);
  for (const name of expected.tables.names) {
    for (const movie of expected.counts.keys()) {
      const rows = [actual, expected].map(({ tables }) => {
        const { columns, weights } = tableRow(tables, name, movie);
        return new Map(Array.from(columns, (column, at) => [column, weights[at]]));
      });
      for (const [own, other] of [rows, rows.toReversed()]) {
        const cut = Math.min(...Array.from(other.values(), Math.abs));
        for (const [column, weight] of own) {
          const gap = other.has(column) ? weight - other.get(column)! : Math.abs(weight) - cut;
          if (!(Math.abs(gap) <= tolerance)) differences.push({ name, movie, column, gap });
        }
      }
    }
  }
  expect(differences.slice(0, 5)).toEqual([]);
}

export function trainingTests() {
  describe.skipIf(!runsLong || lacks('ml-100k', 'ml-100k-folds'))('ml-100k', () => {
    const [data, out] = [scratch(), scratch()];

    beforeAll(async () => {
      cpSync(realData('ml-100k'), data, {
        recursive: true,
        filter: (path) => !path.endsWith('u.data'),
      });
      cpSync(realData('ml-100k-folds/u1.base'), join(data, 'u.data'));
      await trainModel(sparkEngine(running.spark), { data, out, reports: false });
    });

    modelContract('trained on Spark, on real data', () => out);

    it('is about as accurate as a local model', async () => {
      const store = await train(data, { tune: true, rank: 64, iterations: undefined });
      const [local, spark] = await Promise.all(
        [store, out].map((one) => scoreModel(one, realData('ml-100k-folds/u1.test'))),
      );
      expectClose([spark.rmse], [local.rmse], 0.015);
      expectClose([spark.ndcg], [local.ndcg], 0.02);
    });
  });

  it.each([
    ['a catalogue', () => ({ data: scratch({ 'movies.csv': catalogueCsv }) })],
    [
      'a catalogue with files of details',
      () => ({
        textModel: 'none',
        data: scratch({
          'movies.csv': csv([
            ['movieId', 'title'],
            ...shelf.map(({ movieId, title }) => [movieId, title]),
          ]),
          'details.csv': csv([
            ['movieId', 'overview', 'cast', 'mpaa'],
            ...shelf.map(({ movieId, description, cast }) => [
              movieId,
              `"${description}"`,
              cast.join('|'),
              'PG',
            ]),
          ]),
          'directors.csv': 'movieId,director\n1,Tavi Normere\n1,Adra Peldora\n2,Tavi Normere\n',
        }),
      }),
    ],
    ...[
      'a file each for films, series and episodes',
      "IMDb's title.episode, through the links",
      'viewings beside the ratings',
    ].map((name) => [name, () => ({ data: scratch(SERIES_FILES[name]) })] as const),
    ['a log', () => ({ log: { pages: logPages() } })],
  ])('trains on %s alone, as one machine does', async (_, source) => {
    const models = [];
    for (const engine of [sparkEngine(running.spark), duckDbEngine]) {
      const out = scratch();
      await trainModel(engine, {
        ...SMALL,
        algorithms: ['popular'],
        reports: false,
        out,
        ...source(),
      });
      models.push(await exactParts(await open(out)));
    }
    expect(models[0].counts.movies).toBeGreaterThan(3);
    expectAlike(models[0], models[1]);
  });

  describe('training from converted data and a log, to a URI', () => {
    const data = scratch();
    const store = join(remote.folder, 'model');
    const trainThere = (more: Partial<TrainOptions>) =>
      trainModel(sparkEngine(running.spark), {
        ...SMALL,
        data,
        out: `${remote.uri}/model`,
        log: { pages: logPages() },
        ...more,
      });
    let model: Model;

    beforeAll(async () => {
      const shop = videoShop(3, true);
      Object.assign(shop.ratings.at(-1)!, { time: 4.1e9 });
      await convertDataset(scratch(filesOf(shop)), data);
      await trainThere({ reports: true });
      model = await open(store);
    });

    modelContract('trained on Spark', () => store);

    it('gives all that local training gives, but for the factors', async () => {
      const local = await open(
        await train(data, { ...SMALL, reports: true, log: { pages: logPages() } }),
      );
      expect(model.reports.length).toBeGreaterThan(5);
      const { ratings, trend, ranker } = model.parts.contents;
      // The comparison covers the order and the trend only if the data has them.
      expect(ratings.ranks).toHaveLength(ratings.columns.length);
      expect(trend.lastDay).toBeGreaterThan(0);
      expect(ranker.tables.names).toEqual(expect.arrayContaining(['neighbours', 'after', 'ease']));
      expectAlike(await exactParts(model), await exactParts(local));
      expectSameTables(ranker, local.parts.contents.ranker);
    });

    it('reports on the data and the log as DuckDB does', async () => {
      const [onSpark, local] = [sparkEngine(running.spark), duckDbEngine].map(
        (engine) => async () => {
          const { dataset } = await engine.openForReports(data, {});
          await makeCurrent(dataset, await LogState.read({ pages: logPages() }));
          return reportRows('movie-averages', dataset, {}).finally(() => dataset.close());
        },
      );
      const expected = await local();
      expect(expected).toContainEqual(expect.objectContaining({ movieId: 'added' }));
      expectAlike(await onSpark(), expected);
    });

    it("records the objectives that MLlib's own half steps solve", async () => {
      const { ratings, ranker, ratingFactors } = model.parts.contents;
      const stride = strideFor(SMALL.rank);
      const rows = packedRows(ratings);
      const users = ratings.userIds.length;
      const entries = Array.from({ length: users }, (_, user) =>
        [...ratings.columns.subarray(rows.starts[user], rows.ends[user])].map(
          (movie) => `(${user}, ${movie})`,
        ),
      ).flat();
      const values = Float32Array.from(ratings.columns, (movie) => (movie % 5) - 2);

      async function expectSolved(objective: Objective, isImplicit: boolean) {
        const { spark } = running;
        const sql = `SELECT *, ${isImplicit ? 1 : 'item % 5 - 2'} AS rating FROM VALUES ${entries} AS given(user, item)`;
        const fit = {
          Rank: SMALL.rank,
          MaxIter: 1,
          NumBlocks: 2,
          Seed: 1,
          ImplicitPrefs: isImplicit,
        };
        await spark.factorise('probe', sql, {
          ...fit,
          RegParam: objective.penalty,
          Alpha: objective.alpha,
        });
        const read = async (side: string, count: number) => {
          const factors = new Float32Array(count * stride);
          const found = await spark.rows<{ id: number; features: number[] }>(
            `SELECT * FROM probe_${side}`,
          );
          for (const { id, features } of found) denseRow(factors, stride, id).set(features);
          return factors;
        };
        const fixed = await read('items', ratings.movieIds.length);
        const factors = new Float32Array(users * stride);
        const given = isImplicit ? { base: await gram(fixed, stride, 1) } : { values };
        await halfStep({
          ...objective,
          ...given,
          mean: 0,
          stride,
          rows,
          fixed,
          factors,
          steps: 0,
          threads: 1,
        });
        expectClose(factors, await read('users', users), 1e-4);
      }
      await expectSolved(ratingFactors.objective, false);
      await expectSolved(ranker.lowRank.objective, true);
    });

    it("fails with Spark's cause, and publishes nothing", async () => {
      const damaged = scratch();
      cpSync(data, damaged, { recursive: true });
      const path = join(damaged, 'ratings.parquet');
      writeFileSync(path, readFileSync(path).fill(0xff, 4, 400));
      await expect(trainThere({ data: damaged })).rejects.toThrow(
        /^Spark failed: .*ratings\.parquet[^]*caused by /,
      );
      expect(await new ModelStore(store).versions()).toEqual([model.manifest.version]);
    });

    it.runIf(runsLong)(
      'gives the same model when a worker is killed in the middle of a job',
      async () => {
        let killed: Promise<void> | undefined;
        const progress: Progress = {
          ...silentProgress,
          // Spark tells its progress only while a job runs.
          stage: async (name, work) =>
            work(() => {
              if (name === 'ALS on ratings') killed ??= running.cluster.killWorker();
            }),
        };
        const { version } = await trainThere({ reports: false, progress });
        await killed;
        expect((await running.cluster.status()).aliveworkers).toBe(1);
        const again = await open(store);
        expect([again.manifest.version, parseInt(version)]).toEqual([version, 2]);
        expectAlike(
          { ...again.parts.contents, reports: null },
          { ...model.parts.contents, reports: null },
          1e-5,
        );
      },
    );
  });
}
