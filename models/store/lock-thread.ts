// Holds a folder's lock. It is a thread of its own, so that no long work can hold up the heartbeat.
import { statSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import pRetry from 'p-retry';
import lockfile from 'proper-lockfile';

export type LockStep = 'take' | 'check' | 'release';

export interface LockRequest {
  readonly step: LockStep;
  readonly path: string;
  readonly patienceMs: number;
}

export interface LockReply {
  readonly isHeld: boolean;
  readonly failure?: { readonly code?: string; readonly message: string };
}

let held: { identity: string; release: () => Promise<void> } | undefined;

/** A lock that was removed and made again may have the same inode, but not the same birth. */
function identity(path: string): string {
  const found = statSync(path, { bigint: true, throwIfNoEntry: false });
  return `${found?.ino} ${found?.birthtimeNs}`;
}

async function take({ path, patienceMs }: LockRequest): Promise<void> {
  const options = {
    lockfilePath: path,
    realpath: false,
    update: 1000,
    onCompromised: () => (held = undefined),
  };
  // The lock's own `retries` would also wait out a full or read-only disk.
  const release = await pRetry(() => lockfile.lock(path, options), {
    retries: Infinity,
    factor: 1,
    minTimeout: 100,
    maxRetryTime: patienceMs,
    shouldRetry: ({ error }) => (error as NodeJS.ErrnoException).code === 'ELOCKED',
  });
  held = { identity: identity(path), release };
}

async function replyTo(request: LockRequest): Promise<LockReply> {
  try {
    if (request.step === 'take') await take(request);
    const isHeld = held?.identity === identity(request.path);
    if (request.step === 'release' && isHeld) await held?.release();
    return { isHeld };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return { isHeld: false, failure: { code, message } };
  }
}

parentPort?.on('message', (request: LockRequest) => {
  void replyTo(request).then((reply) => parentPort?.postMessage(reply));
});
