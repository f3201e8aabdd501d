import { mkdtempSync, rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onExit } from 'signal-exit';
import { OWNER, ownerHasEnded } from './owner.js';

const PREFIX = 'usher-data-';

/** Removes the scratch folders of killed processes, which may hold the data of a user who was erased since. */
export async function removeOrphanedScratch(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    if (!name.startsWith(PREFIX) || !ownerHasEnded(name)) continue;
    // It may be another user's.
    await rm(join(tmpdir(), name), { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Gives a function that removes a file or folder. Until it is called, an exit removes it too. */
export function remover(path: string): () => void {
  const remove = (): void => rmSync(path, { recursive: true, force: true });
  const cancelExitHook = onExit(remove);
  return () => {
    cancelExitHook();
    remove();
  };
}

/** A temporary folder. It can grow to gigabytes, so it is removed even on Ctrl-C. */
export class ScratchFolder {
  readonly path: string;
  readonly remove: () => void;
  private pathCount = 0;

  constructor(prefix = join(tmpdir(), PREFIX + OWNER)) {
    // Absolute, since DuckDB would take a leading ~ for the home folder, and Node would not.
    this.path = resolve(mkdtempSync(prefix));
    this.remove = remover(this.path);
  }

  newPath(): string {
    return join(this.path, String(this.pathCount++));
  }
}

/** Lends some work a folder that is removed afterwards. */
export async function withScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const scratch = new ScratchFolder();
  try {
    return await use(scratch.path);
  } finally {
    scratch.remove();
  }
}

export function withScratchFile<T>(use: (path: string) => Promise<T>): Promise<T> {
  return withScratchFolder((folder) => use(join(folder, '0')));
}
