import { type Command, InvalidArgumentError } from 'commander';
import type { ColumnNames, DatasetOptions } from '../offline/datasets/dataset-options.js';

export interface DataFlags {
  readonly skipBadRows?: boolean;
  readonly columns?: ColumnNames;
}

const ROLES: readonly (keyof ColumnNames)[] = ['user', 'movie', 'rating', 'time'];

/** Adds the flags that go with `--data`. */
export function addDataFlags(command: Command): Command {
  return command
    .option('--skip-bad-rows', 'count bad rows and write them to a file, instead of stopping')
    .option(
      '--columns <names>',
      'columns of the ratings file: user=NAME,movie=NAME,rating=NAME,time=NAME',
      columnNames,
    );
}

export function datasetOptions({ skipBadRows, columns }: DataFlags): DatasetOptions {
  return { skipBadRows, columns };
}

function columnNames(text: string): ColumnNames {
  const names: Partial<Record<keyof ColumnNames, string>> = {};
  // A name may itself hold a comma, so only one that starts another pair separates.
  for (const pair of text.split(/,(?=\s*\w+\s*=)/)) {
    const [, given = '', name = ''] = /^\s*(\w+)\s*=(.*)$/.exec(pair) ?? [];
    const role = ROLES.find((known) => known === given.toLowerCase());
    if (!role || name.trim() === '') {
      throw new InvalidArgumentError(`Expected ROLE=NAME, with a role of ${ROLES.join(', ')}.`);
    }
    if (role in names) throw new InvalidArgumentError(`The role ${role} is given twice.`);
    names[role] = name.trim();
  }
  return names;
}
