import { once } from 'node:events';
import type { Command } from 'commander';
import { compactLog } from '../../services/ratings/compact-log.js';
import { exportedEntries, exportToFolder, jsonLines } from '../../services/ratings/export-log.js';
import { withLog } from '../../services/ratings/open-log.js';

interface LogFlags {
  readonly ratingsLog: string;
  readonly out?: string;
}

const LOG_FLAG = ['--ratings-log <log>', 'a SQLite file or a postgres:// URL'] as const;

export function addCommand(program: Command): void {
  const log = program.command('log').description('compact or export a ratings log');
  log
    .command('compact')
    .description('drop what was replaced or erased; services may go on using the log')
    .requiredOption(...LOG_FLAG)
    .action(compact);
  log
    .command('export')
    .description('write the entries as JSON lines, without what was erased')
    .requiredOption(...LOG_FLAG)
    .option('--out <folder>', 'write them there, with CSV files of the ratings, events and movies')
    .action(exportLog);
}

const counted = (count: number): string => count.toLocaleString('en-US');

async function compact({ ratingsLog }: LogFlags): Promise<void> {
  const { before, after } = await withLog(ratingsLog, compactLog);
  console.log(`Entries in the log: ${counted(before)} before, and ${counted(after)} now.`);
}

function exportLog({ ratingsLog, out }: LogFlags): Promise<void> {
  return withLog(ratingsLog, async (log) => {
    if (out !== undefined)
      return console.log(`Entries exported to ${out}: ${counted(await exportToFolder(log, out))}.`);
    for await (const page of exportedEntries(log)) {
      if (!process.stdout.write(jsonLines(page))) await once(process.stdout, 'drain');
    }
  });
}
