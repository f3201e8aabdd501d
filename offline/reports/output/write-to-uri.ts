import { InputError } from '../../../common/input-error.js';
import { type ClusterFiles, nameOf, parentOf, uriOf } from '../../engines/spark/files.js';

/** What Spark leaves in a folder that it has written a table to. */
const PART = /^(_SUCCESS$|part-.*\.parquet$|\.)/;

/** Has `write` make a report beside a URI, and then moves it there. */
export async function writeToUri(
  files: ClusterFiles,
  out: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const uri = uriOf(out);
  await requireReplaceable(files, uri);
  // Always the same, so that the next run clears what Ctrl-C has left.
  const draft = `${parentOf(uri)}.usher-draft-${nameOf(uri)}`;
  await files.remove(draft);
  try {
    await write(draft);
    await requireReplaceable(files, uri);
    await files.remove(uri);
    await files.move(draft, uri);
  } finally {
    await files.remove(draft).catch(() => undefined);
  }
}

async function requireReplaceable(files: ClusterFiles, uri: string): Promise<void> {
  const entries = await files.list(uri);
  if (!entries || (await files.isFile(uri))) return;
  const isResult = uri.endsWith('.parquet') && entries.every(({ name }) => PART.test(name));
  if (!isResult) throw new InputError(`${uri} is a folder. --out takes a file.`);
}
