import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { withFile, writeBytes } from './checked-files.js';

/** Written as they lie in memory, which is little-endian on x64 and arm64 alike. */
export const ARRAY_TYPES = {
  u8: Uint8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** A part as training makes it, where an array that grows with the users may be on disk. */
export type Fitted<Stored> = {
  readonly [Field in keyof Stored]:
    Stored[Field] | ([Extract<Stored[Field], ArrayBufferView>] extends [never] ? never : ArrayFile);
};

/** An array that is too large to hold. It grows in the new version's folder, under a passing name. */
export class ArrayFile {
  readonly path: string;

  constructor(
    folder: string,
    readonly type: keyof typeof ARRAY_TYPES,
  ) {
    this.path = join(folder, randomUUID());
  }

  append(more: ArrayBufferView): Promise<void> {
    return writeBytes(this.path, more, 'a');
  }

  /** Fills `target` with the entries from `start` on. */
  async read<T extends Uint16Array | Uint32Array | Float32Array>(
    target: T,
    start: number,
  ): Promise<T> {
    const position = start * target.BYTES_PER_ELEMENT;
    await withFile(this.path, 'r', (file) => file.read(target, 0, target.byteLength, position));
    return target;
  }
}
