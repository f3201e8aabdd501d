import { join } from 'node:path';
import { type FileCheck, readVerified, writeBytes } from './checked-files.js';
import { packRecord, unpackRecord } from './records.js';

/** Written as they lie in memory, which is little-endian on x64 and arm64 alike. */
const ARRAY_TYPES = { u16: Uint16Array, u32: Uint32Array, f32: Float32Array, f64: Float64Array };
const RECORD = 'msgpack';

type Tree = Record<string, unknown>;

function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && value.constructor === Object;
}

function arrayTypeOf(value: unknown): string | undefined {
  return Object.entries(ARRAY_TYPES).find(([, Type]) => value instanceof Type)?.[0];
}

/**
 * Writes each part of a model as `part.msgpack`, and each typed array within it as a raw file named
 * for its place, such as `ranker.itemWeights.weights.f32`.
 */
export async function writeParts(folder: string, parts: object): Promise<void> {
  const withoutArrays = async (tree: Tree, path: string): Promise<Tree> => {
    const record: Tree = {};
    for (const [key, value] of Object.entries(tree)) {
      const type = arrayTypeOf(value);
      if (type) await writeBytes(join(folder, `${path}.${key}.${type}`), value as ArrayBufferView);
      else record[key] = isTree(value) ? await withoutArrays(value, `${path}.${key}`) : value;
    }
    return record;
  };
  for (const [name, part] of Object.entries(parts as Record<string, Tree>)) {
    await writeBytes(
      join(folder, `${name}.${RECORD}`),
      packRecord(await withoutArrays(part, name)),
    );
  }
}

/** Adds to an array that is too large to hold whole. `writeParts` must be given its part without it. */
export function appendToArray(
  folder: string,
  place: string,
  more: Uint32Array | Float32Array,
): Promise<void> {
  return writeBytes(join(folder, `${place}.${arrayTypeOf(more)}`), more, 'a');
}

/** Reads back, verified, those of `files` that `writeParts` wrote. */
export async function readParts(
  folder: string,
  files: Readonly<Record<string, FileCheck>>,
): Promise<unknown> {
  const parts: Tree = {};
  const arrays: { path: string[]; array: ArrayBufferView }[] = [];
  await Promise.all(
    Object.entries(files).map(async ([name, check]) => {
      const path = name.split('.');
      const type = path.pop() ?? '';
      if (type !== RECORD && !(type in ARRAY_TYPES)) return;
      const content = await readVerified(join(folder, name), check);
      if (type === RECORD) parts[path[0]] = unpackRecord(new Uint8Array(content));
      else arrays.push({ path, array: new ARRAY_TYPES[type as keyof typeof ARRAY_TYPES](content) });
    }),
  );
  for (const { path, array } of arrays) {
    const owner = path.slice(0, -1).reduce((tree, key) => tree[key] as Tree, parts);
    owner[path[path.length - 1]] = array;
  }
  return parts;
}
