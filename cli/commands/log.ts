import { once } from 'node:events';
import type { Command } from 'commander';
import { compactLog } from '../../services/ratings/compact-log.js';
import { exportedEntries, exportToFolder, jsonLines } from '../../services/ratings/export-log.js';
import { withLog } from '../../services/ratings/open-log.js';
import type { Terminal } from '../terminal.js';

interface LogFlags {
  readonly ratingsLog: string;
  readonly out?: string;
}

const LOG_FLAG = ['--ratings-log <log>', 'a SQLite file or a postgres:// URL'] as const;

export function addCommand(program: Command, terminal: Terminal): void {
  const log = program.command('log').description('compact or export a ratings log');
  log
    .command('compact')
    .description('drop what was replaced or erased; services may go on using the log')
    .requiredOption(...LOG_FLAG)
    .action((flags: LogFlags) => compact(flags, terminal));
  log
    .command('export')
    .description('write the entries as JSON lines, without what was erased')
    .requiredOption(...LOG_FLAG)
    .option('--out <folder>', 'write them there, with CSV files of the ratings, events and movies')
    .action((flags: LogFlags) => exportLog(flags, terminal));
}

const counted = (count: number): string => count.toLocaleString('en-US');

async function compact({ ratingsLog }: LogFlags, terminal: Terminal): Promise<void> {
  const { before, after } = await withLog(ratingsLog, compactLog);
  terminal.print(`Entries in the log: ${counted(before)} before, and ${counted(after)} now.`);
}

function exportLog({ ratingsLog, out }: LogFlags, terminal: Terminal): Promise<void> {
  return withLog(ratingsLog, async (log) => {
    if (out !== undefined)
      return terminal.print(
        `Entries exported to ${out}: ${counted(await exportToFolder(log, out))}.`,
      );
    for await (const page of exportedEntries(log)) {
      if (!terminal.stdout.write(jsonLines(page))) await once(terminal.stdout, 'drain');
    }
  });
}
