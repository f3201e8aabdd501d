import { type FileHandle, open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { largeBuffer } from '../../kernels/index.js';
import { DamagedModelError } from './damaged-model-error.js';

export interface FileCheck {
  readonly bytes: number;
  readonly crc32: number;
}

/** Small enough that a checksum never holds the event loop for long. */
const CHUNK_BYTES = 2 ** 21;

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
      const size = Math.min(CHUNK_BYTES, data.byteLength - at);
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
    check.crc32 = crc32(chunk.subarray(0, bytesRead), check.crc32);
    check.bytes += bytesRead;
  }
}

/** Makes each file of a new version durable, and takes its checksum. */
export async function checkFiles(folder: string): Promise<Record<string, FileCheck>> {
  const files: Record<string, FileCheck> = {};
  for (const name of (await readdir(folder)).sort()) {
    await syncPath(join(folder, name));
    files[name] = await withFile(join(folder, name), 'r', scan);
  }
  return files;
}

export async function verifyFile(
  path: string,
  expected: FileCheck,
  into?: ArrayBuffer,
): Promise<void> {
  try {
    await withFile(path, 'r', async (file) => {
      const { size } = await file.stat();
      if (size !== expected.bytes) {
        throw new DamagedModelError(path, `it has ${size} bytes, not ${expected.bytes}`);
      }
      if ((await scan(file, into)).crc32 !== expected.crc32) {
        throw new DamagedModelError(path, 'its checksum is wrong');
      }
    });
  } catch (error) {
    throw isMissing(error) ? new DamagedModelError(path, 'the file is missing') : error;
  }
}

export async function readVerified(path: string, expected: FileCheck): Promise<ArrayBuffer> {
  const content = largeBuffer(expected.bytes);
  await verifyFile(path, expected, content);
  return content;
}

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}
