import { uriOf } from '../engines/spark/files.js';
import type { Spark } from '../engines/spark/session.js';
import { silentProgress } from '../../common/progress.js';
import { SparkReports } from '../reports/engines/spark-reports.js';
import { createSharedTables } from '../reports/prepare-tables.js';
import { earlierTables, tablesToConvert } from './convert-dataset.js';
import {
  type ConvertedManifest,
  fileOf,
  FORMAT,
  MANIFEST_FILE,
  manifestText,
} from '../datasets/converted/manifest.js';
import type { DatasetOptions } from '../datasets/dataset-options.js';
import { MAX_LINE_BYTES } from '../datasets/sources/file-kind.js';
import { registerTables, replaceableTables } from '../datasets/spark/metastore.js';
import { openClusterDataset } from '../datasets/spark/open-cluster-dataset.js';

export interface ClusterConvertOptions extends DatasetOptions {
  /** Also registers the tables in this database of Spark's metastore. */
  readonly database?: string;
}

/** As `convertDataset`, but the executors write each table, as a folder of parts. */
export async function convertOnCluster(
  spark: Spark,
  source: string,
  out: string,
  { database, ...options }: ClusterConvertOptions = {},
): Promise<ConvertedManifest> {
  const { files } = spark;
  const folder = uriOf(out);
  // Always the same, so that the next run clears what Ctrl-C has left.
  const drafts = `${folder}/.usher-drafts`;
  const progress = spark.following(options.progress ?? silentProgress);
  const dataset = await openClusterDataset(spark, source, options);
  try {
    const names = ((await files.list(folder)) ?? []).map(({ name }) => name);
    const earlier = await earlierTables(out, names, async () =>
      (await files.head(`${folder}/${MANIFEST_FILE}`, MAX_LINE_BYTES)).toString(),
    );
    const read = await progress.stage('reading ratings', () => tablesToConvert(dataset));
    const extras = [...(dataset.has('genome_scores') ? ['profile_norms'] : []), 'text_ids'];
    const tables = [...new Set([...read, ...extras])];
    if (database !== undefined) await replaceableTables(spark, database, tables);
    await files.remove(drafts);
    await progress.stage('reading files', () => dataset.load(...read));
    const manifest: ConvertedManifest = { format: FORMAT, tables: {} };
    await progress.stage('writing Parquet', async () => {
      await createSharedTables(new SparkReports(dataset), tables);
      for (const table of tables) {
        const rows = await spark.write(`SELECT * FROM ${table}`, `${drafts}/${fileOf(table)}`);
        manifest.tables[table] = { rows };
      }
    });

    // In the order of a local conversion, so a folder caught in between is refused.
    for (const file of earlier) await files.remove(`${folder}/${file}`);
    await files.putText(manifestText(manifest), `${folder}/${MANIFEST_FILE}`);
    for (const file of tables.map(fileOf))
      await files.move(`${drafts}/${file}`, `${folder}/${file}`);
    if (database !== undefined) {
      await progress.stage('registering tables', () =>
        registerTables(spark, database, folder, manifest),
      );
    }
    return manifest;
  } finally {
    await files.remove(drafts).catch(() => undefined);
    await dataset.close();
  }
}
