import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../../common/package-path.js';
import { type CheckHeld, lostLockError } from './blob-store.js';
import type { LockOrder, LockReply, LockRequest } from './lock-thread.js';

/** A holder that has given no sign of life for ten seconds loses the lock to the next who asks. */
export async function withFolderLock<T>(
  folder: string,
  work: (checkHeld: CheckHeld) => Promise<T>,
  patienceMs = 60_000,
): Promise<T> {
  const thread = new Worker(packagePath('dist/models/store/lock-thread.js'), {
    workerData: { path: resolve(join(folder, 'lock')), patienceMs } satisfies LockOrder,
    execArgv: [],
  });
  const ask = async (request: LockRequest): Promise<LockReply> => {
    thread.postMessage(request);
    return ((await once(thread, 'message')) as [LockReply])[0];
  };
  try {
    const { failure } = await ask('take');
    if (failure?.code === 'ELOCKED')
      throw new Error(`Another writer keeps the lock of ${folder}. Try again later.`);
    if (failure) throw new InputError(`Cannot write to ${folder}: ${failure.message}`);
    return await work(async () => {
      if (!(await ask('check')).isHeld) throw lostLockError(folder);
    }).finally(() => ask('release'));
  } finally {
    await thread.terminate();
  }
}
