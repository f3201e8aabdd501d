import { open } from 'node:fs/promises';
import { InputError } from '../../../common/input-error.js';

export const MAX_LINE_BYTES = 2 ** 20;

const SIGNATURES = {
  zip: ['504b0304', '504b0506'],
  gzip: ['1f8b'],
  parquet: ['5041523115'],
  xls: ['d0cf11e0'],
  xz: ['fd377a585a00'],
  zstd: ['28b52ffd'],
  '7z': ['377abcaf271c'],
} as const;

export type FileKind = keyof typeof SIGNATURES | 'text';

/** What a file is, by its first bytes: names are often wrong. */
export async function fileKind(path: string, label: string): Promise<FileKind> {
  const handle = await open(path).catch((error: Error) => {
    throw new InputError(`${label} cannot be read: ${error.message}`);
  });
  const start = Buffer.alloc(8);
  const { bytesRead } = await handle.read(start, 0, start.length, 0).finally(() => handle.close());
  return kindOf(start.subarray(0, bytesRead));
}

export function kindOf(start: Buffer): FileKind {
  const hex = start.toString('hex', 0, 8);
  const kinds = Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[];
  return kinds.find((kind) => SIGNATURES[kind].some((mark) => hex.startsWith(mark))) ?? 'text';
}
