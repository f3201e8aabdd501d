import { readFile } from 'node:fs/promises';
import { freemem } from 'node:os';

/** The bytes that this process may still take: in a container, within its limit, of which `freemem` knows nothing. */
export function usableMemory(): number {
  return Math.min(freemem(), (process.constrainedMemory() || Infinity) - process.memoryUsage.rss());
}

/** The resident bytes, with each shared page divided among the processes that map it. Only Linux tells, and only there is a model shared. */
export async function ownShareOfMemory(): Promise<number | undefined> {
  const text = await readFile('/proc/self/smaps_rollup', 'utf8').catch(() => '');
  return 1024 * Number(/^Pss:\s*(\d+)/m.exec(text)?.[1]) || undefined;
}
