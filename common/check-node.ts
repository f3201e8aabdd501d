import { InputError } from './input-error.js';

/** As `engines` in package.json. Older ones lack `zlib.crc32`, and better-sqlite3 supports no others. */
const SUPPORTED = 'Node 20.19 or a later 20, or Node 22.2 up to 26';

/** Throws on a Node that cannot work, and warns on one that is newer than any that is known to. */
export function checkNode(warn: (message: string) => void): void {
  const { node } = process.versions;
  const [major, minor] = node.split('.').map(Number);
  if (major > 26) warn(`Usher supports ${SUPPORTED}. On Node ${node}, a SQLite log may not work.`);
  else if (!(major > 22 || (major === 22 && minor >= 2) || (major === 20 && minor >= 19)))
    throw new InputError(`Usher needs ${SUPPORTED}. This is Node ${node}.`);
}
