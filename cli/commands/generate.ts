import { type Command, InvalidArgumentError } from 'commander';
import { finiteNumber, wholeNumber } from '../flags.js';
import { type Terminal, terminalProgress } from '../terminal.js';

interface GenerateFlags {
  readonly out: string;
  readonly scale: number;
  readonly seed: number;
  readonly details: boolean;
  readonly today?: number;
}

function dayOf(text: string): number {
  const seconds = /^20\d\d-\d\d-\d\d$/.test(text) ? Date.parse(text) / 1000 : NaN;
  if (Number.isNaN(seconds)) throw new InvalidArgumentError('Expected a date such as 2027-01-31.');
  return seconds;
}

export function addCommand(program: Command, terminal: Terminal): void {
  program
    .command('generate')
    .description('write a made-up data set in the MovieLens CSV layout')
    .requiredOption('--out <dir>', 'a new or empty folder, or one that holds generated data')
    .option('--scale <factor>', "1 has ml-latest's size and skew (1.3 GB)", finiteNumber, 1)
    .option('--seed <n>', 'the same seed and scale give the same files', wholeNumber(0), 1)
    .option('--no-details', "write MovieLens's files alone")
    .option(
      '--today <date>',
      'windows and unfinished viewings lie around this day, as YYYY-MM-DD',
      dayOf,
    )
    .action(async (flags: GenerateFlags) => {
      const { generateDataset } = await import('../../offline/generate/generate-dataset.js');
      const size = await generateDataset({ ...flags, progress: terminalProgress(terminal) });
      const [ratings, users, movies] = [size.ratings, size.users, size.movies].map((count) =>
        count.toLocaleString('en-US'),
      );
      terminal.print(
        `Wrote ${ratings} ratings by ${users} users of ${movies} movies to ${flags.out}`,
      );
    });
}
