import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../common/input-error.js';
import type { LogReading } from '../../models/ratings/log-position.js';
import type { EvaluateOptions, Evaluation } from '../../offline/evaluate/evaluate.js';
import type { SplitSource } from '../../offline/evaluate/read-split.js';
import { SPLIT_NAMES, type SplitName } from '../../models/fitting/splits.js';
import { fitSettings } from '../../offline/train/settings.js';
import { addDataFlags, type LogFlag, logOption, withLogReading } from '../data-flags.js';
import { choice, finiteNumber, wholeNumber } from '../flags.js';
import { type Terminal, terminalProgress } from '../terminal.js';
import { addSettingFlags } from '../setting-flags.js';

interface EvaluateFlags extends Omit<EvaluateOptions, 'source'>, LogFlag {
  readonly data?: string;
  readonly split: SplitName;
  readonly holdout: number;
  readonly train?: string;
  readonly test?: string;
  readonly format: 'table' | 'json';
}

export function addCommand(program: Command, terminal: Terminal): void {
  const given = (flags: string, description: string): Option =>
    new Option(flags, description).conflicts(['data', 'split', 'holdout', 'ratingsLog']);
  const command = program
    .command('evaluate')
    .description('train on one side of a split, and measure every algorithm on the other')
    .option('--data <path>', 'the data set to split')
    .addOption(logOption())
    .addOption(choice('--split <name>', 'how to split it', SPLIT_NAMES, 'per-user'))
    .option('--holdout <share>', 'the share of ratings, or of movies, to test on', share, 0.25)
    .addOption(given('--train <file>', 'ratings to train on, instead of --data'))
    .addOption(given('--test <file>', 'ratings to test on, with --train'))
    .option('--k <n>', 'the length of the lists', wholeNumber(1, 1000), 10)
    .addOption(choice('--format <name>', 'how to print the result', ['table', 'json'], 'table'));
  addSettingFlags(addDataFlags(command), fitSettings).action(async (flags: EvaluateFlags) => {
    const { evaluate } = await import('../../offline/evaluate/evaluate.js');
    const result = await withLogReading(flags, (log) =>
      evaluate({ ...flags, source: sourceOf(flags, log), progress: terminalProgress(terminal) }),
    );
    terminal.print(flags.format === 'json' ? JSON.stringify(result, null, 2) : asTable(result));
  });
}

function share(text: string): number {
  const value = finiteNumber(text);
  if (value <= 0 || value >= 1) throw new InvalidArgumentError('Expected a share between 0 and 1.');
  return value;
}

function sourceOf(flags: EvaluateFlags, log: LogReading | undefined): SplitSource {
  const { data, split, holdout, train, test } = flags;
  if (data !== undefined) return { data, split, holdout, log };
  if (train !== undefined && test !== undefined) return { train, test };
  throw new InputError('Give --data, or both --train and --test.');
}

function asTable({
  k,
  algorithms,
  users,
  lists,
  skippedUsers,
  trainRatings,
  testRatings,
}: Evaluation): string {
  const width = Math.max(9, ...algorithms.map(({ algorithm }) => algorithm.length));
  const line = (name: string, cells: string[]): string =>
    name.padEnd(width) + cells.map((cell) => cell.padStart(14)).join('');
  const cells = (...values: (number | null)[]): string[] =>
    values.map((value) => value?.toFixed(4) ?? '-');
  const visits = algorithms[0].perUser ? `${lists} visits of ` : '';
  return [
    line('algorithm', [
      'RMSE',
      'MAE',
      `nDCG@${k}`,
      `precision@${k}`,
      `recall@${k}`,
      'coverage',
      'popularity',
    ]),
    ...algorithms.flatMap(
      ({ algorithm, rmse, mae, ndcg, precision, recall, coverage, popularity, perUser }) => [
        line(algorithm, [
          ...cells(rmse, mae, ndcg, precision, recall, coverage),
          popularity.toFixed(0),
        ]),
        ...(perUser
          ? [line(' per user', cells(null, null, perUser.ndcg, perUser.precision, perUser.recall))]
          : []),
      ],
    ),
    '',
    `Trained on ${trainRatings} ratings and tested on ${testRatings}. Lists are judged for ${visits}${users} users; ` +
      `skipped: ${skippedUsers.noTrainRatings} with no training rating, ${skippedUsers.noTestRatings} with no test rating.`,
  ].join('\n');
}
