import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { ARRAY_TYPES, ArrayFile, type Fitted } from './array-file.js';
import { type FileCheck, readVerified, writeBytes } from './checked-files.js';
import { type Part, SavedParts } from './part.js';
import { packRecord, unpackRecord } from './records.js';

const RECORD = 'msgpack';

type Tree = Record<string, unknown>;

function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && value.constructor === Object;
}

function arrayTypeOf(value: unknown): string | undefined {
  return Object.entries(ARRAY_TYPES).find(([, Type]) => value instanceof Type)?.[0];
}

/** The parts of a model in training, with the version of each. */
export class NewParts {
  readonly contents: Tree = {};
  readonly versions: Record<string, number> = {};

  add<Stored>({ name, version }: Part<Stored>, stored: NoInfer<Fitted<Stored>>): this {
    this.contents[name] = stored;
    this.versions[name] = version;
    return this;
  }

  addAll({ contents, versions }: NewParts): this {
    Object.assign(this.contents, contents);
    Object.assign(this.versions, versions);
    return this;
  }

  /** As a model that is loaded has them. */
  saved(): SavedParts {
    return new SavedParts(this.contents, this.versions);
  }
}

/**
 * Writes each part of a model as `part.msgpack`, and each typed array within it as a raw file named
 * for its place, such as `ranker.tables.weights.f32`.
 */
export async function writeParts(folder: string, parts: object): Promise<void> {
  const files = new Map<string, ArrayBufferView>();
  const withoutArrays = async (tree: Tree, path: string): Promise<Tree> => {
    const record: Tree = {};
    for (const [key, value] of Object.entries(tree)) {
      const type = arrayTypeOf(value);
      if (value instanceof ArrayFile)
        await rename(value.path, join(folder, `${path}.${key}.${value.type}`));
      else if (type) files.set(`${path}.${key}.${type}`, value as ArrayBufferView);
      else record[key] = isTree(value) ? await withoutArrays(value, `${path}.${key}`) : value;
    }
    return record;
  };
  for (const [name, part] of Object.entries(parts as Record<string, Tree>))
    files.set(`${name}.${RECORD}`, packRecord(await withoutArrays(part, name)));
  // All at once, so that they go on while this thread is busy.
  const writes = Array.from(files, ([name, bytes]) => writeBytes(join(folder, name), bytes));
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

/** Reads back, verified, those of `files` that `writeParts` wrote. */
export async function readParts(
  folder: string,
  files: Readonly<Record<string, FileCheck>>,
): Promise<Tree> {
  const parts: Tree = {};
  const arrays: { path: string[]; array: ArrayBufferView }[] = [];
  // Records come first, so that this thread decodes them while others check the arrays.
  const isRecord = ([name]: [string, FileCheck]): number => Number(name.endsWith(RECORD));
  await Promise.all(
    Object.entries(files)
      .sort((a, b) => isRecord(b) - isRecord(a))
      .map(async ([name, check]) => {
        const path = name.split('.');
        const type = path.pop() ?? '';
        if (type !== RECORD && !(type in ARRAY_TYPES)) return;
        const content = await readVerified(join(folder, name), check);
        if (type === RECORD) parts[path[0]] = unpackRecord(new Uint8Array(content));
        else
          arrays.push({ path, array: new ARRAY_TYPES[type as keyof typeof ARRAY_TYPES](content) });
      }),
  );
  for (const { path, array } of arrays) {
    // An array without its record is of no part. One that a part lacks shows in validation.
    const owner = path
      .slice(0, -1)
      .reduce<Tree | undefined>((tree, key) => tree?.[key] as Tree, parts);
    if (owner) owner[path[path.length - 1]] = array;
  }
  return parts;
}
