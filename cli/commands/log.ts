import { once } from 'node:events';
import type { Command } from 'commander';
import { epochNow } from '../../common/epoch-now.js';
import { compactLog, unbindLog } from '../../library/log.js';
import { MOST_DAYS } from '../../models/insights/take-up.js';
import { exportedEntries, exportToFolder, jsonLines } from '../../services/ratings/export-log.js';
import { withLog } from '../../services/ratings/open-log.js';
import { TallyReader } from '../../services/ratings/tally/tally-reader.js';
import { wholeNumber } from '../flags.js';
import type { Terminal } from '../terminal.js';

interface LogFlags {
  readonly ratingsLog: string;
  readonly out?: string;
  readonly user?: string;
}

const LOG_FLAG = ['--ratings-log <log>', 'a SQLite file or a postgres:// URL'] as const;

export function addCommand(program: Command, terminal: Terminal): void {
  const log = program
    .command('log')
    .description('compact, export, measure or unbind a ratings log');
  log
    .command('compact')
    .description('drop what was replaced or erased; services may go on using the log')
    .requiredOption(...LOG_FLAG)
    .action((flags: LogFlags) => compact(flags, terminal));
  log
    .command('export')
    .description('write the entries as JSON lines, without what was erased')
    .requiredOption(...LOG_FLAG)
    .option('--user <id>', "only this person's entries")
    .option('--out <folder>', 'write them there, with CSV files of the ratings, events and movies')
    .action((flags: LogFlags) => exportLog(flags, terminal));
  log
    .command('insights')
    .description('print the take-up of each placement, and the results of the experiments, as JSON')
    .requiredOption(...LOG_FLAG)
    .option('--days <n>', 'of take-up, up to today', wholeNumber(1, MOST_DAYS), 28)
    .action(async ({ ratingsLog, days }: LogFlags & { days: number }) => {
      const tally = await withLog(ratingsLog, (opened) => new TallyReader(opened).current());
      const insights = {
        ...tally.takeUp.report(epochNow(), { days }),
        experiments: await tally.results(),
      };
      terminal.print(JSON.stringify(insights, null, 2));
    });
  log
    .command('unbind')
    .description('forget which data set the log belongs to, so that the next one can take it')
    .requiredOption(...LOG_FLAG)
    .action(async ({ ratingsLog }: LogFlags) => {
      await unbindLog(ratingsLog);
      terminal.print('The log now belongs to the next data set that is trained or served with it.');
    });
}

const counted = (count: number): string => count.toLocaleString('en-US');

async function compact({ ratingsLog }: LogFlags, terminal: Terminal): Promise<void> {
  const { before, after } = await compactLog(ratingsLog);
  terminal.print(`Entries in the log: ${counted(before)} before, and ${counted(after)} now.`);
}

function exportLog({ ratingsLog, out, user }: LogFlags, terminal: Terminal): Promise<void> {
  return withLog(ratingsLog, async (log) => {
    if (out !== undefined)
      return terminal.print(
        `Entries exported to ${out}: ${counted(await exportToFolder(log, out, user))}.`,
      );
    for await (const page of exportedEntries(log, user)) {
      if (!terminal.stdout.write(jsonLines(page))) await once(terminal.stdout, 'drain');
    }
  });
}
