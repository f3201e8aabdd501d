import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { z } from 'zod';
import { packagePath } from '../../../common/package-path.js';
import { benchPath } from '../../support/workspace.js';
import { SETTINGS } from './contest.js';
import { LIST_LENGTH } from './judge.js';

/** PyTorch has an environment of its own. */
const PYTHON = packagePath('var/peers-torch/bin/python');
const SCRIPT = packagePath('bench/peers/python/rectools_sasrec.py');

export interface SasrecSettings {
  /** Arguments of RecTools' `SASRecModel`. */
  readonly model: Readonly<Record<string, number | string>>;
  readonly mostEpochs: number;
}

export interface SasrecResult {
  readonly fitSeconds: number;
  /** With the share of the epoch in which it was stopped. */
  readonly epochs: number;
  /** A row of items for each user, best first. */
  readonly lists: Uint32Array;
}

const reportSchema = z.object({ fitSeconds: z.number(), epochs: z.number() });

/** Trains on the users' histories, each oldest first, until `seconds` are up. */
export async function runSasrec(
  histories: readonly (readonly number[])[],
  sasrec: SasrecSettings,
  seconds: number,
): Promise<SasrecResult> {
  const offsets = new Uint32Array(histories.length + 1);
  histories.forEach(({ length }, user) => (offsets[user + 1] = offsets[user] + length));
  const { threads, seed } = SETTINGS;
  const settings = { ...sasrec, seconds, threads, seed, listLength: LIST_LENGTH };

  // Otherwise glibc maps each large tensor anew, and the peer's time goes on page faults.
  const env = { ...process.env, MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: String(2 ** 34) };

  mkdirSync(benchPath(), { recursive: true });
  const folder = mkdtempSync(benchPath('exchange-'));
  try {
    writeFileSync(join(folder, 'offsets'), offsets);
    writeFileSync(join(folder, 'items'), Uint32Array.from(histories.flat()));
    await promisify(execFile)(PYTHON, [SCRIPT, folder, JSON.stringify(settings)], { env });
    const report: unknown = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
    const lists = new Uint32Array(new Uint8Array(readFileSync(join(folder, 'lists'))).buffer);
    return { ...reportSchema.parse(report), lists };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
