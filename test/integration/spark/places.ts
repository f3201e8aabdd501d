import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import type { ConvertedManifest } from '../../../offline/datasets/converted/manifest.js';
import { convertOnCluster } from '../../../offline/convert/convert-on-cluster.js';
import { openClusterDataset } from '../../../offline/datasets/spark/open-cluster-dataset.js';
import { sqlText } from '../../../offline/engines/duckdb.js';
import { reportRows } from '../../support/report-rows.js';
import { writeReport } from '../../../offline/reports/write-report.js';
import { SparkReports } from '../../../offline/reports/engines/spark-reports.js';
import { readSplit } from '../../../offline/evaluate/read-split.js';
import { fitSettings } from '../../../offline/train/settings.js';
import { withReports } from '../../../offline/with-engine.js';
import { open } from '../../offline/reports/other-data/harness.js';
import { filesOf, videoShop } from '../../offline/reports/video-shop.js';
import { HadoopBlobs } from '../../../offline/engines/spark/hadoop-blobs.js';
import { blobContract } from '../../support/blob-contract.js';
import { scratch } from '../../support/scratch.js';
import { expectAlike, remote, running } from './cluster.js';

export function placeTests() {
  blobContract('Hadoop', () => ({
    blobs: new HadoopBlobs(running.spark.files, `${remote.uri}/blobs`),
    folder: join(remote.folder, 'blobs'),
  }));

  describe('URIs and the metastore', () => {
    const source = scratch(filesOf(videoShop(2, true)));
    const converted = join(remote.folder, 'shop');
    let manifest: ConvertedManifest;

    async function opened(place: string) {
      const dataset = await openClusterDataset(running.spark, place, { inPlace: true });
      onTestFinished(() => dataset.close());
      return dataset;
    }

    beforeAll(async () => {
      // Over an earlier conversion, which has a table that this one lacks.
      await convertDataset(
        scratch({ 'ratings.csv': '1,1,5\n', 'links.csv': '1,2,3\n' }),
        converted,
      );
      manifest = await convertOnCluster(running.spark, `file://${source}`, `${remote.uri}/shop`, {
        database: 'shop',
      });
    });

    it('converts to the tables of a local conversion, which one machine trains on alike', async () => {
      const local = scratch();
      expect(manifest).toEqual(await convertDataset(source, local));
      expect(
        readdirSync(converted)
          .filter((name) => !name.endsWith('.crc'))
          .sort(),
      ).toEqual(readdirSync(local).sort());
      const inputs = (data: string) =>
        readSplit({ data, split: 'random', holdout: 0 }, fitSettings.parse({}));
      expect(await inputs(converted)).toEqual(await inputs(source));
    });

    it('reads the metastore', async () => {
      const given = { movieId: '5' };
      const expected = await (await open(source)).report('reverse-nn', given);
      expectAlike(await reportRows('reverse-nn', await opened('catalog:shop'), given), expected);
      await expect(opened('catalog:other')).rejects.toThrow('has no data set "other"');
    });

    it('replaces no table and no file that it did not write', async () => {
      const { spark } = running;
      await spark.run('CREATE TABLE default.ratings (own INT) USING parquet');
      await expect(
        convertOnCluster(spark, source, `${remote.uri}/new`, { database: 'default' }),
      ).rejects.toThrow('has a table ratings, which usher convert did not register');
      await expect(convertOnCluster(spark, source, remote.uri)).rejects.toThrow(
        'usher convert did not write',
      );
      await expect(opened(`${remote.uri}/shop/ratings.parquet`)).rejects.toThrow('Name its folder');
    });

    it('notices an --out that the executors do not share', async () => {
      // For each process this is its own working folder.
      const name = `var/unshared-${process.pid}`;
      onTestFinished(() => rmSync(name, { recursive: true, force: true }));
      const data = scratch({ 'ratings.csv': '1,1,5\n' });
      await expect(convertOnCluster(running.spark, data, `/proc/self/cwd/${name}`)).rejects.toThrow(
        'storage that they and this machine share',
      );
      expect(readdirSync(name)).toEqual([]);
    });

    it("writes a report to a URI, with DuckDB's content", async () => {
      const [name, parameters] = ['movies-by-genre', { genres: 'war,drama' }];
      const [dataset, local] = [await opened(`${remote.uri}/shop`), scratch()];
      const writeThere = (format: 'csv' | 'parquet', out: string) =>
        writeReport({ name, parameters, output: { format }, out }, (work) =>
          work(new SparkReports(dataset)),
        );
      writeFileSync(join(remote.folder, 'out.csv'), 'earlier');
      for (const format of ['csv', 'parquet'] as const) {
        await writeThere(format, `${remote.uri}/out.${format}`);
        await writeReport(
          { name, parameters, output: { format }, out: join(local, `out.${format}`) },
          (work) => withReports(undefined, source, {}, work),
        );
      }
      expect(readFileSync(join(remote.folder, 'out.csv'), 'utf8')).toBe(
        readFileSync(join(local, 'out.csv'), 'utf8'),
      );
      const rows = (path: string) =>
        dataset.context.database.rows(`FROM read_parquet(${sqlText(path)})`);
      expect(await rows(join(remote.folder, 'out.parquet/*.parquet'))).toEqual(
        await rows(join(local, 'out.parquet')),
      );
      await expect(writeThere('csv', `${remote.uri}/shop`)).rejects.toThrow('is a folder');
    });
  });
}
