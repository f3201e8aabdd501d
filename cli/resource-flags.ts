import { totalmem } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { DatasetOptions } from '../offline/datasets/dataset-options.js';
import { type DataFlags, datasetOptions } from './data-flags.js';
import { wholeNumber } from './flags.js';
import { type Terminal, terminalProgress } from './terminal.js';

export interface ResourceFlags {
  readonly threads?: number;
  readonly memoryLimit: number;
}

/** DuckDB does not count all that it holds, so this is well below the 6 GiB that a run may take. */
const USUAL_LIMIT = 4 * 2 ** 30;
const LEAST_LIMIT = 64e6;

/** Adds the flags of a command whose work is all DuckDB's. */
export function addResourceFlags(command: Command): Command {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const limit = Math.min(USUAL_LIMIT, Math.floor(0.6 * memory));
  return command
    .option('--threads <n>', 'threads to work on (default: one per core)', wholeNumber(1, 1024))
    .addOption(
      new Option('--memory-limit <size>', 'past this, such as 500MB or 2GiB, DuckDB spills to disk')
        .argParser(byteSize)
        .default(limit, '4GiB, or 60% of the memory if that is less'),
    );
}

export function readingOptions(
  flags: DataFlags & ResourceFlags,
  terminal: Terminal,
): DatasetOptions {
  const { threads, memoryLimit: memoryLimitBytes } = flags;
  return {
    ...datasetOptions(flags),
    threads,
    memoryLimitBytes,
    progress: terminalProgress(terminal),
  };
}

function byteSize(text: string): number {
  const [, count, prefix = '', binary] = /^\s*(\d+\.?\d*)\s*([KMGT])(i?)B?\s*$/i.exec(text) ?? [];
  const unit = (binary ? 1024 : 1000) ** ('KMGT'.indexOf(prefix.toUpperCase()) + 1);
  const bytes = Math.round(Number(count) * unit);
  if (!Number.isSafeInteger(bytes) || bytes < LEAST_LIMIT) {
    throw new InvalidArgumentError('Expected a size of 64MB or more, such as 500MB or 2GiB.');
  }
  return bytes;
}
