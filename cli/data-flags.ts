import { type Command, InvalidArgumentError, Option } from 'commander';
import { type LogReading } from '../models/ratings/log-position.js';
import {
  COLUMN_ROLES,
  type ColumnNames,
  EVENT_MEANINGS,
  FEEDBACKS,
  type ReadingOptions,
} from '../offline/datasets/dataset-options.js';
import { choice, finiteNumber } from './flags.js';

export {
  type ReadingOptions as DataFlags,
  readingOptionsOf as datasetOptions,
} from '../offline/datasets/dataset-options.js';

/** Adds the flags that go with `--data`. */
export function addDataFlags(command: Command): Command {
  return command
    .option('--skip-bad-rows', 'count bad rows and write them to a file, instead of stopping')
    .option(
      '--columns <names>',
      `columns of the ratings file, by name or place: user=NAME,movie=2,… (also ${COLUMN_ROLES.slice(2).join(', ')})`,
      columnNames,
    )
    .option('--movies <file>', 'the file of movies')
    .addOption(choice('--feedback <kind>', 'what the values are', FEEDBACKS))
    .option(
      '--unrated <value>',
      'the rating that means "watched, but not rated": a number, empty or none',
      unrated,
    )
    .option(
      '--events <names>',
      `what the names of events mean: NAME=TYPE,… with ${EVENT_MEANINGS.join(', ')}`,
      eventNames,
    )
    .option('--encoding <name>', 'of files that are not Unicode, such as windows-1251');
}

export interface LogFlag {
  readonly ratingsLog?: string;
}

export function logOption(): Option {
  return new Option(
    '--ratings-log <log>',
    'lay this log over the files: a SQLite file or a postgres:// URL',
  );
}

/** Lends some work the log that the flag names, if any. */
export async function withLogReading<T>(
  { ratingsLog }: LogFlag,
  work: (log: LogReading | undefined) => Promise<T>,
): Promise<T> {
  if (ratingsLog === undefined) return work(undefined);
  const { withLog } = await import('../services/ratings/open-log.js');
  return withLog(ratingsLog, async (log) => work(await log.reading()));
}

/** A name may itself hold a comma, so only one that starts another pair separates. */
function columnNames(text: string): ColumnNames {
  const names: Partial<Record<keyof ColumnNames, string>> = {};
  for (const pair of text.split(/,(?=\s*\w+\s*=)/)) {
    const [, given = '', name = ''] = /^\s*(\w+)\s*=(.*)$/.exec(pair) ?? [];
    const role = COLUMN_ROLES.find((known) => known === given.toLowerCase());
    if (!role || name.trim() === '') {
      throw new InvalidArgumentError(
        `Expected ROLE=NAME, with a role of ${COLUMN_ROLES.join(', ')}.`,
      );
    }
    if (role in names) throw new InvalidArgumentError(`The role ${role} is given twice.`);
    names[role] = name.trim();
  }
  return names;
}

function unrated(text: string): ReadingOptions['unrated'] {
  return text === 'none' || text === 'empty' ? text : finiteNumber(text);
}

function eventNames(text: string): ReadingOptions['events'] {
  const pairs = text.split(',').map((pair) => {
    const [, name = '', given = ''] = /^(.+)=([^=]*)$/.exec(pair) ?? [];
    const meaning = EVENT_MEANINGS.find((known) => known === given.trim().toLowerCase());
    if (!meaning)
      throw new InvalidArgumentError(
        `Expected NAME=TYPE, with a type of ${EVENT_MEANINGS.join(', ')}.`,
      );
    return [name, meaning] as const;
  });
  return Object.fromEntries(pairs);
}
