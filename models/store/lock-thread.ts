// Holds a folder's lock. It is a thread of its own, so that no long work can hold up the heartbeat.
import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import lockfile from 'proper-lockfile';

export interface LockOrder {
  readonly path: string;
  readonly patienceMs: number;
}

export type LockRequest = 'take' | 'check' | 'release';

export interface LockReply {
  readonly isHeld: boolean;
  readonly failure?: { readonly code?: string; readonly message: string };
}

const RETRY_MS = 100;

const { path, patienceMs } = workerData as LockOrder;
let held: { identity: string; release: () => Promise<void> } | undefined;

/** A lock that was removed and made again may have the same inode, but not the same birth. */
function identity(): string {
  const found = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${found?.ino} ${found?.birthtimeNs}`;
}

async function take(): Promise<void> {
  for (let waited = 0; !held; waited += RETRY_MS) {
    try {
      const release = await lockfile.lock(path, {
        lockfilePath: path,
        realpath: false,
        onCompromised: () => (held = undefined),
      });
      held = { identity: identity(), release };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED' || waited >= patienceMs) throw error;
      await setTimeout(RETRY_MS);
    }
  }
}

async function replyTo(request: LockRequest): Promise<LockReply> {
  try {
    if (request === 'take') await take();
    const isHeld = held?.identity === identity();
    if (request === 'release' && isHeld) await held?.release();
    return { isHeld };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return { isHeld: false, failure: { code, message } };
  }
}

parentPort?.on('message', (request: LockRequest) => {
  void replyTo(request).then((reply) => parentPort?.postMessage(reply));
});
