import { Command } from 'commander';
import { expect, it } from 'vitest';
import { addDataFlags, type DataFlags, datasetOptions } from '../../../cli/data-flags.js';

function parse(...words: string[]) {
  const command = addDataFlags(
    new Command().exitOverride().configureOutput({ writeErr: () => undefined }),
  );
  return datasetOptions(command.parse(words, { from: 'user' }).opts<DataFlags>());
}

it('turns the flags into options', () => {
  expect(parse('--skip-bad-rows', '--columns', 'user=Name, first, movie=Film')).toEqual({
    skipBadRows: true,
    columns: { user: 'Name, first', movie: 'Film' },
  });
});

it.each(['who=a', 'user', 'user=', 'user=a,user=b'])('refuses --columns %s', (columns) => {
  expect(() => parse('--columns', columns)).toThrow(/role/);
});
