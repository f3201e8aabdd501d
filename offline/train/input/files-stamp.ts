import { hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { packagePath } from '../../../common/package-path.js';
import type { Flags } from '../../../models/store/manifest.js';
import { listFolder } from '../../datasets/sources/open-source.js';

/** Changes whenever reading the files again could give other data: with a file, a flag or Usher's version. */
export function filesStamp(flags: Flags): string {
  const paths = [flags.data, flags.movies]
    .filter((place) => typeof place === 'string')
    .flatMap((place) =>
      statSync(place, { throwIfNoEntry: false })?.isDirectory()
        ? listFolder(place).map(({ label }) => label)
        : place,
    );
  // A copy can keep a file's size and time of change, but not its `ctime`.
  const files = paths.map((path) => {
    const { size, mtimeMs, ctimeMs } = statSync(path, { throwIfNoEntry: false }) ?? {};
    return [path, size, mtimeMs, ctimeMs];
  });
  const usher = readFileSync(packagePath('package.json'), 'utf8');
  return hash('sha256', JSON.stringify([files, Object.entries(flags).sort(), usher])).slice(0, 32);
}
