import { randomUUID } from 'node:crypto';
import { accessSync, constants } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError } from './input-error.js';
import { remover } from './scratch-folder.js';

/**
 * Has `write` make a file or a folder beside `path`, and then moves it there. A reader never sees
 * a part of it, and a failure or Ctrl-C leaves things as they were.
 */
export async function writeAtomically<T>(
  path: string,
  write: (draft: string) => Promise<T>,
): Promise<T> {
  const folder = dirname(resolve(path));
  try {
    accessSync(join(folder, '/'), constants.W_OK);
  } catch {
    throw new InputError(`${path} cannot be written: ${dirname(path)} is not a writable folder.`);
  }
  const draft = join(folder, `.usher-draft-${randomUUID()}`);
  const removeDraft = remover(draft);
  try {
    const outcome = await write(draft);
    await rename(draft, path);
    return outcome;
  } finally {
    removeDraft();
  }
}
