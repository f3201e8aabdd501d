import { join, resolve } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { ask, ThreadPool } from '../../common/thread-pool.js';
import { type CheckHeld, lostLockError, type OtherLock } from './blob-store.js';
import type { LockReply, LockRequest, LockStep } from './lock-thread.js';

const threads = new ThreadPool('dist/models/store/lock-thread.js');

/** A holder that has given no sign of life for ten seconds loses the lock to the next who asks. */
export async function withFolderLock<T>(
  folder: string,
  work: (checkHeld: CheckHeld) => Promise<T>,
  patienceMs = 60_000,
  { name, signal }: OtherLock = { name: 'lock' },
): Promise<T> {
  const thread = threads.take();
  const order = { path: resolve(join(folder, name)), patienceMs };
  const request = (step: LockStep): Promise<LockReply> =>
    ask(thread, { ...order, step } satisfies LockRequest, step === 'take' ? signal : undefined);
  let isClean = false;
  try {
    const { failure } = await request('take');
    if (failure?.code === 'ELOCKED')
      throw new Error(`Another writer keeps the lock of ${folder}. Try again later.`);
    if (failure) throw new InputError(`Cannot write to ${folder}: ${failure.message}`);
    return await work(async () => {
      if (!(await request('check')).isHeld) throw lostLockError(folder);
    }).finally(async () => (isClean = (await request('release')).isHeld));
  } finally {
    // A thread that has lost its lock would go on touching the next holder's.
    if (isClean) threads.giveBack(thread);
    else void thread.terminate();
  }
}
