import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import type { Inspection } from '../../offline/inspect/inspect.js';
import { trainSettings } from '../../offline/train/settings.js';
import { countsText } from '../counts-text.js';
import { addDataFlags, type DataFlags, datasetOptions } from '../data-flags.js';
import { choice } from '../flags.js';
import { addSettingFlags } from '../setting-flags.js';
import type { Terminal } from '../terminal.js';

interface InspectFlags extends DataFlags {
  readonly data: string;
  readonly format: 'table' | 'json';
  readonly ratingScale?: [number, number];
}

export function addCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('inspect')
    .description('say what training would make of each file and column, and why')
    .requiredOption(
      '--data <path>',
      'a folder, a zip, one ratings file, or a MovieLens release name',
    )
    .addOption(choice('--format <format>', 'how to print it', ['table', 'json'], 'table'));
  addSettingFlags(addDataFlags(command), trainSettings.pick({ ratingScale: true })).action(
    async (flags: InspectFlags) => {
      const { inspect } = await import('../../offline/inspect/inspect.js');
      const found = await inspect(flags.data, {
        ...datasetOptions(flags),
        ratingScale: flags.ratingScale,
      });
      terminal.print(flags.format === 'json' ? JSON.stringify(found, null, 2) : asText(found));
      if (found.error) throw new InputError(found.error);
    },
  );
}

function asText(found: Inspection): string {
  const { files, encodings, feedback, counts, scale, span, warnings } = found;
  const lines = files.flatMap(({ name, role, why, format, columns = [] }) => {
    const cells = columns.map((column) => [
      column.name || '(no name)',
      column.role ?? '-',
      column.samples.join(', ').slice(0, 44),
      column.role ? column.why : 'not used',
    ]);
    const widths = [0, 1, 2].map((at) => Math.max(...cells.map((row) => row[at].length)));
    return [
      `${name}: ${role ?? 'not used'}${format ? `, as ${format}` : ''}, because ${why}.`,
      ...cells.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ')}`),
      '',
    ];
  });
  for (const [name, encoding] of Object.entries(encodings))
    lines.push(`${name} is read as ${encoding}.`);
  if (feedback) lines.push(`The rows are taken as ${feedback.meaning}, because ${feedback.why}.`);
  if (counts) {
    lines.push(
      `There are ${countsText(counts)}.`,
      scale
        ? `The scale runs from ${scale.low} to ${scale.high}, and a rating above ${scale.likeAbove} is a like.`
        : 'There are no stars, so none will be predicted.',
      span
        ? `The times run from ${span.from} to ${span.to}.`
        : "There are no times. If each user's rows are oldest first, train with --ordered.",
    );
  }
  // A file's own text must not steer the terminal.
  return [...lines, ...warnings.map((warning) => `warning: ${warning}`)]
    .map((line) => line.replace(/\p{Cc}/gu, ' '))
    .join('\n');
}
