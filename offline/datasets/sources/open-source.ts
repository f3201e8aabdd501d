import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import type { ReadContext } from '../read-context.js';
import { downloadRelease, RELEASES } from './download-release.js';
import { fileKind } from './file-kind.js';
import { type DataFile, isClutter, type Source } from './source.js';
import { sheetsOf } from './workbook.js';
import { openZip } from './zip-source.js';

/** Lists the files of a folder, a zip, a workbook, a lone file or a MovieLens release. The context closes it. */
export async function openSource(
  given: string,
  context: ReadContext,
  label = given,
): Promise<Source> {
  const source = await listSource(given, context, label);
  context.closers.unshift(() => source.close?.());
  const files: DataFile[] = [];
  const stemOf = ({ name }: DataFile): string => name.replace(/\.\w+(\.gz)?$/, '');
  for (const file of source.files) {
    // A workbook that lies beside its own copy as text adds nothing.
    const hasCopy = source.files.some((other) => other !== file && stemOf(other) === stemOf(file));
    if (source.isLoneFile || !/\.xls[xm]$/i.test(file.name) || hasCopy) files.push(file);
    else
      files.push(
        ...(await sheetsOf(file, context).catch(({ message }: Error) => {
          context.progress.warn(message);
          return [file];
        })),
      );
  }
  return { ...source, files };
}

async function listSource(given: string, context: ReadContext, label: string): Promise<Source> {
  const limit = context.maxUnpackedBytes;
  if (!existsSync(given)) {
    if (RELEASES.includes(given)) return openZip(await downloadRelease(given, context), limit);
    throw new InputError(
      `${label}: no such file or folder, and no MovieLens release (${RELEASES.join(', ')}).`,
    );
  }
  const stats = statSync(given);
  if (stats.isDirectory()) return { label, files: listFolder(given) };
  if (!stats.isFile()) throw new InputError(`${label} is a pipe or a device. Save it as a file.`);
  const file = { name: basename(given), label, content: given };
  if ((await fileKind(given, label)) !== 'zip') return { label, files: [file], isLoneFile: true };
  const zip = await openZip(given, limit, label);
  if (!zip.files.some(({ name }) => name === 'xl/workbook.xml')) return zip;
  zip.close?.();
  return { label, files: await sheetsOf(file, context) };
}

export async function moviesFile(context: ReadContext): Promise<DataFile | undefined> {
  const { movies } = context;
  if (movies === undefined) return undefined;
  if (!statSync(movies, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`--movies ${movies}: no such file.`);
  return (await openSource(movies, context)).files[0];
}

export function listFolder(root: string, subfolder = ''): DataFile[] {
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
