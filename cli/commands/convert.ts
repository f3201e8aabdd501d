import type { Command } from 'commander';
import { addDataFlags, type DataFlags, datasetOptions } from '../data-flags.js';
import { addResourceFlags, type ResourceFlags, resourceOptions } from '../resource-flags.js';
import { terminalProgress } from '../terminal-progress.js';

interface ConvertFlags extends DataFlags, ResourceFlags {
  readonly data: string;
  readonly out: string;
}

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('write a data set as Parquet, which --data reads back')
    .requiredOption('--data <path>', 'a folder, a zip, one file, or a MovieLens release name')
    .requiredOption('--out <dir>', 'a new or empty folder, or one that holds converted data');
  addResourceFlags(addDataFlags(command)).action(async (flags: ConvertFlags) => {
    const { convertDataset } = await import('../../offline/datasets/converted/convert-dataset.js');
    const { tables } = await convertDataset(flags.data, flags.out, {
      ...datasetOptions(flags),
      ...resourceOptions(flags),
      progress: terminalProgress(),
    });
    const counts = Object.entries(tables).map(
      ([table, { rows }]) => `${table} (${rows.toLocaleString('en-US')})`,
    );
    console.log(`Wrote to ${flags.out}: ${counts.join(', ')}`);
  });
}
