import type { Command } from 'commander';
import { addDataFlags, type DataFlags } from '../data-flags.js';
import { addEngineFlags, clusterOf, type EngineFlags } from '../engine-flags.js';
import { addResourceFlags, readingOptions, type ResourceFlags } from '../resource-flags.js';
import type { Terminal } from '../terminal.js';

interface ConvertFlags extends DataFlags, ResourceFlags, EngineFlags {
  readonly data: string;
  readonly out: string;
  readonly database?: string;
}

export function addCommand(program: Command, terminal: Terminal): void {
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
    .action((flags: ConvertFlags) => convert(flags, terminal));
}

async function convert(flags: ConvertFlags, terminal: Terminal): Promise<void> {
  const { data, out, database } = flags;
  const cluster = clusterOf(flags);
  const job = { data, database, ...readingOptions(flags, terminal) };
  const { withEngine } = await import('../../offline/with-engine.js');
  const { tables } = await withEngine(cluster, job, (engine) => engine.convert(data, out, job));
  const counts = Object.entries(tables).map(
    ([table, { rows }]) => `${table} (${rows.toLocaleString('en-US')})`,
  );
  terminal.print(`Wrote to ${out}: ${counts.join(', ')}`);
}
