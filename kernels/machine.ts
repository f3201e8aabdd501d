import { start } from './addon.js';

/** zlib's CRC-32, off the event loop. `previous` is that of the bytes before these. */
export function checksum(bytes: Uint8Array, previous: number): Promise<number> {
  return start('checksum', { bytes, previous });
}

/** Keeps the arithmetic units of some threads full, and gives how many float32 operations they did. */
export function spin(rounds: number, threads: number): Promise<number> {
  return start('spin', { rounds, threads });
}
