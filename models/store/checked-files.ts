import { type FileHandle, open, readdir, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { usableCores } from '../../common/cores.js';
import { checksum, largeBuffer, mapFile } from '../../kernels/index.js';
import { DamagedModelError } from './damaged-model-error.js';

export interface FileCheck {
  readonly bytes: number;
  readonly crc32: number;
}

/** Small enough that a query never waits long for a thread, and as large as a huge page. */
const CHUNK_BYTES = 2 ** 21;
/** Leaves some of Node's four threads to the queries. */
const inTurn = pLimit(3);
const LEAST_MAPPED_BYTES = 2 ** 16;

/**
 * ext4, XFS, Btrfs, ZFS, F2FS, bcachefs, tmpfs and overlayfs, by Linux's numbers. These keep a removed
 * file for whoever has it mapped. On a network's volume, another host could take it away.
 */
const LOCAL_FILE_SYSTEMS = new Set([
  0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0xca451a4e, 0x01021994, 0x794c7630,
]);

/** From now on this process answers queries, which must keep a core while the next model is checked. */
export function checkInBackground(): void {
  inTurn.concurrency = Math.min(inTurn.concurrency, Math.max(usableCores() - 1, 1));
}

export async function withFile<T>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<T>,
): Promise<T> {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Makes a file, or a folder's list of files, durable. */
export function syncPath(path: string): Promise<void> {
  return withFile(path, 'r', (file) => file.sync());
}

/** In chunks, since one call moves at most 2 GiB. */
export function writeBytes(
  path: string,
  data: ArrayBufferView,
  flags: 'w' | 'a' = 'w',
): Promise<void> {
  return withFile(path, flags, async (file) => {
    for (let at = 0; at < data.byteLength;) {
      const size = Math.min(2 ** 30, data.byteLength - at);
      at += (await file.write(new Uint8Array(data.buffer, data.byteOffset + at, size)))
        .bytesWritten;
    }
  });
}

/** Reads a file to its end, keeping it in `into` if that is given. */
async function scan(file: FileHandle, into?: ArrayBuffer): Promise<FileCheck> {
  const spare = into ? undefined : new Uint8Array(CHUNK_BYTES);
  const check = { bytes: 0, crc32: 0 };
  for (;;) {
    const room = Math.min(CHUNK_BYTES, (into?.byteLength ?? Infinity) - check.bytes);
    const chunk = spare ?? new Uint8Array(into as ArrayBuffer, check.bytes, room);
    const { bytesRead } = await file.read(chunk, 0, room, check.bytes);
    if (bytesRead === 0) return check;
    check.crc32 = await checksum(chunk.subarray(0, bytesRead), check.crc32);
    check.bytes += bytesRead;
  }
}

/** Makes each file of a new version durable, and takes its checksum. */
export async function checkFiles(folder: string): Promise<Record<string, FileCheck>> {
  const check = async (name: string): Promise<[string, FileCheck]> => {
    await syncPath(join(folder, name));
    return [name, await withFile(join(folder, name), 'r', scan)];
  };
  return Object.fromEntries(await inTurn.map((await readdir(folder)).sort(), check));
}

async function withVerified(
  path: string,
  expected: FileCheck,
  checksumOf: (file: FileHandle) => Promise<number>,
): Promise<void> {
  try {
    await withFile(path, 'r', async (file) => {
      const { size } = await file.stat();
      if (size !== expected.bytes) {
        throw new DamagedModelError(path, `it has ${size} bytes, not ${expected.bytes}`);
      }
      if ((await checksumOf(file)) !== expected.crc32) {
        throw new DamagedModelError(path, 'its checksum is wrong');
      }
    });
  } catch (error) {
    throw isMissing(error) ? new DamagedModelError(path, 'the file is missing') : error;
  }
}

export function verifyFile(path: string, expected: FileCheck): Promise<void> {
  return withVerified(path, expected, async (file) => (await scan(file)).crc32);
}

export async function isMappable(path: string): Promise<boolean> {
  return LOCAL_FILE_SYSTEMS.has((await statfs(path)).type);
}

/** A file's content. Where that is safe it is mapped, so that all processes share one copy. */
export async function readVerified(path: string, expected: FileCheck): Promise<ArrayBuffer> {
  const { bytes } = expected;
  let content!: ArrayBuffer;
  const load = async (file: FileHandle): Promise<number> => {
    const maps = bytes >= LEAST_MAPPED_BYTES && (await isMappable(path));
    const mapped = maps ? mapFile(file.fd, bytes) : undefined;
    content = mapped ?? largeBuffer(bytes);
    // The rest waits its turn, but not the mapping: each sets off a garbage collection, and so all
    // should come together, before the records have filled the heap.
    if (!mapped) return inTurn(async () => (await scan(file, content)).crc32);
    let sum = 0;
    for (let at = 0, step = 64 * CHUNK_BYTES; at < bytes; at += step)
      sum = await inTurn(checksum, new Uint8Array(mapped, at, Math.min(step, bytes - at)), sum);
    return sum;
  };
  await withVerified(path, expected, load);
  return content;
}

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}
