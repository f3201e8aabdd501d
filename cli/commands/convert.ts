import type { Command } from 'commander';
import type { ConvertedManifest } from '../../offline/datasets/converted/manifest.js';
import { addDataFlags, type DataFlags, datasetOptions } from '../data-flags.js';
import { addEngineFlags, clusterOf, type EngineFlags } from '../engine-flags.js';
import { addResourceFlags, type ResourceFlags, resourceOptions } from '../resource-flags.js';
import { terminalProgress } from '../terminal-progress.js';

interface ConvertFlags extends DataFlags, ResourceFlags, EngineFlags {
  readonly data: string;
  readonly out: string;
  readonly database?: string;
}

export function addCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('write a data set as Parquet, which --data reads back')
    .requiredOption('--data <path>', 'a folder, a zip, one file, or a MovieLens release name')
    .requiredOption('--out <dir>', 'a new or empty folder, or one that holds converted data');
  addEngineFlags(addResourceFlags(addDataFlags(command)))
    .option(
      '--database <name>',
      "with --engine spark: also register the tables in Spark's metastore",
    )
    .action(async (flags: ConvertFlags) => {
      const { tables } = await convert(flags);
      const counts = Object.entries(tables).map(
        ([table, { rows }]) => `${table} (${rows.toLocaleString('en-US')})`,
      );
      console.log(`Wrote to ${flags.out}: ${counts.join(', ')}`);
    });
}

async function convert(flags: ConvertFlags): Promise<ConvertedManifest> {
  const { data, out, database } = flags;
  const cluster = clusterOf(flags);
  const job = {
    data,
    database,
    ...datasetOptions(flags),
    ...resourceOptions(flags),
    progress: terminalProgress(),
  };
  const { withEngine } = await import('../../offline/with-engine.js');
  return withEngine(cluster, job, (engine) => engine.convert(data, out, job));
}
