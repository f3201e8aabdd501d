import { hash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Flags } from '../../models/store/manifest.js';

/** Hidden files, logs and databases may lie beside the data, and change all the time. */
const NO_DATA = /^\.|\.(log|out|db|sqlite3?)(-\w+)?$/;
/** Training reads a folder and the folders in it. */
const DEPTH = 2;

/** Changes when the flags do, or the files that they name. Paths that start with one of `own` are Usher's. */
export async function hashOfInputs(flags: Flags, own: readonly string[]): Promise<string> {
  const listing = async (path: string, depth: number): Promise<string[]> => {
    const found = await stat(path).catch(() => undefined);
    if (!found?.isDirectory()) return found ? [`${path} ${found.size} ${found.mtimeMs}`] : [];
    const names = depth > 0 ? await readdir(path).catch(() => []) : [];
    const paths = names.filter((name) => !NO_DATA.test(name)).map((name) => join(path, name));
    const lines: string[] = [];
    for (const one of paths.sort())
      if (!own.some((start) => one === start || one.startsWith(`${start}-`)))
        lines.push(...(await listing(one, depth - 1)));
    return lines;
  };
  const places = [flags.data, flags.movies].filter((place) => typeof place === 'string');
  const files = await Promise.all(places.map((place) => listing(place, DEPTH)));
  const sorted = Object.entries(flags).sort(([a], [b]) => (a < b ? -1 : 1));
  return hash('sha256', JSON.stringify([sorted, files])).slice(0, 16);
}
