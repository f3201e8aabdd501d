import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import type { ReadContext } from '../read-context.js';
import { downloadRelease, RELEASES } from './download-release.js';
import { fileKind } from './file-kind.js';
import { type DataFile, isClutter, type Source } from './source.js';
import { openZip } from './zip-source.js';

/** Lists the files of a folder, a zip, a lone file or a MovieLens release. */
export async function openSource(given: string, context: ReadContext): Promise<Source> {
  if (!existsSync(given)) {
    if (RELEASES.includes(given)) return openZip(await downloadRelease(given, context), context);
    throw new InputError(
      `${given}: no such file or folder, and no MovieLens release (${RELEASES.join(', ')}).`,
    );
  }
  const stats = statSync(given);
  if (stats.isDirectory()) return { label: given, files: listFolder(given, '') };
  if (!stats.isFile()) throw new InputError(`${given} is a pipe or a device. Save it as a file.`);
  if ((await fileKind(given, given)) === 'zip') return openZip(given, context);
  const file = { name: basename(given), label: given, content: given };
  return { label: given, files: [file], isLoneFile: true };
}

export function moviesFile({ movies }: ReadContext): DataFile | undefined {
  if (movies === undefined) return undefined;
  if (!statSync(movies, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`--movies ${movies}: no such file.`);
  return { name: basename(movies), label: movies, content: movies };
}

function listFolder(root: string, subfolder: string): DataFile[] {
  let names: string[];
  try {
    names = readdirSync(join(root, subfolder)).sort();
  } catch (error) {
    // A mounted volume has folders that are closed to us, such as lost+found.
    if (subfolder) return [];
    throw new InputError(`${root} cannot be read: ${(error as Error).message}`);
  }
  return names.flatMap((entry) => {
    if (isClutter(entry)) return [];
    const name = subfolder ? `${subfolder}/${entry}` : entry;
    const path = join(root, name);
    const isFolder = existsSync(path) && statSync(path).isDirectory();
    if (isFolder) return subfolder ? [] : listFolder(root, name);
    return [{ name, label: path, content: path }];
  });
}
