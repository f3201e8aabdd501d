import { homedir } from 'node:os';
import { join } from 'node:path';

/** A place in this machine's cache, all of which may be deleted at any time. */
export function cachePath(...parts: string[]): string {
  const { USHER_CACHE, XDG_CACHE_HOME } = process.env;
  return join(USHER_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'usher'), ...parts);
}
