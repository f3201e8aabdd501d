import { hash } from 'node:crypto';
import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

const NAMESPACE = '/proc/self/ns/pid';
/** Processes that can see each other's ids have the same. */
const MACHINE = hash(
  'sha256',
  `${hostname()} ${existsSync(NAMESPACE) ? readlinkSync(NAMESPACE) : ''}`,
).slice(0, 8);

/** Put into the name of a temporary folder, it lets a later process see that the owner was killed. */
export const OWNER = `of-${MACHINE}-${process.pid}-`;

/** False also where the name has no owner, or one on another machine. */
export function ownerHasEnded(name: string): boolean {
  const [, machine, pid] = /of-(\w{8})-(\d+)-/.exec(name) ?? [];
  if (machine !== MACHINE) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
