interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const SLAB_BYTES = 2 ** 16;

let slab = new ArrayBuffer(0);
let used = 0;

/**
 * A zeroed array that shares its buffer with others, since a buffer of its own costs more than most uses
 * of it. It keeps that whole buffer alive, so it is only for what a request soon drops.
 */
export function pooled<T>(Type: ArrayType<T>, length: number): T {
  const bytes = 8 * Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8);
  if (bytes > SLAB_BYTES / 4) return new Type(new ArrayBuffer(bytes), 0, length);
  if (used + bytes > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += bytes;
  return new Type(slab, used - bytes, length);
}
