import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../common/input-error.js';
import { DATASET_FILES, type DraftPath } from './dataset-files.js';

/** Holds the size of each generated file, so that real data copied over one is noticed. */
const RECEIPT = '.usher-generated';
const DRAFTS_PREFIX = '.usher-drafts-';
const receiptSchema = z.record(z.string(), z.number());

/** Has `write` draft the files out of sight, and moves them into `out` once all are whole. */
export async function publishDataset(
  out: string,
  write: (draftPath: DraftPath) => Promise<void>,
): Promise<void> {
  const drafts = prepareFolder(out);
  try {
    const draftPath: DraftPath = (file) => join(drafts, `${file}.draft`);
    await write(draftPath);
    assertReplaceable(out);
    // Ratings leave first and arrive last, so that a folder caught in between is no data set.
    for (const file of DATASET_FILES.toReversed()) rmSync(join(out, file), { force: true });
    const written = DATASET_FILES.filter((file) => existsSync(draftPath(file)));
    const sizes = written.map((file) => [file, statSync(draftPath(file)).size]);
    writeFileSync(join(drafts, RECEIPT), `${JSON.stringify(Object.fromEntries(sizes))}\n`);
    renameSync(join(drafts, RECEIPT), join(out, RECEIPT));
    for (const file of written) renameSync(draftPath(file), join(out, file));
  } finally {
    rmSync(drafts, { recursive: true, force: true });
  }
}

/** Clears away what a killed run left, and returns a new folder for drafts. */
function prepareFolder(out: string): string {
  try {
    mkdirSync(out, { recursive: true });
    assertReplaceable(out);
    for (const name of readdirSync(out).filter(isDrafts)) {
      rmSync(join(out, name), { recursive: true });
    }
    return mkdtempSync(join(out, DRAFTS_PREFIX));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST' || code === 'ENOTDIR') throw new InputError(`${out} is not a folder.`);
    if (code === 'EACCES' || code === 'EROFS' || code === 'ENOENT') {
      throw new InputError(`Cannot write to "${out}": ${message}`);
    }
    throw error;
  }
}

function assertReplaceable(out: string): void {
  const names = readdirSync(out).filter((name) => !isDrafts(name));
  const sizes = readReceipt(out);
  const foreign = sizes
    ? DATASET_FILES.find(
        (file) => names.includes(file) && lstatSync(join(out, file)).size !== sizes[file],
      )
    : names.at(0);
  if (foreign !== undefined) {
    throw new InputError(
      `${out} holds ${foreign}, which usher generate did not write. Choose a new or empty folder.`,
    );
  }
}

function readReceipt(out: string): Record<string, number> | undefined {
  try {
    return receiptSchema.parse(JSON.parse(readFileSync(join(out, RECEIPT), 'utf8')));
  } catch {
    // A missing or damaged receipt vouches for nothing.
    return undefined;
  }
}

function isDrafts(name: string): boolean {
  return name.startsWith(DRAFTS_PREFIX);
}
