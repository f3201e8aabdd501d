import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from './package-path.js';

const MOST_IDLE = 2;

/** Threads that answer each message with one message. Starting one takes longer than most jobs, so a few are kept. */
export class ThreadPool {
  private readonly idle = new Set<Worker>();

  /** `script` is a path in the package. */
  constructor(private readonly script: string) {}

  take(): Worker {
    const [thread = this.started()] = this.idle;
    this.idle.delete(thread);
    return thread;
  }

  giveBack(thread: Worker): void {
    if (this.idle.size < MOST_IDLE && thread.threadId >= 0) this.idle.add(thread);
    else void thread.terminate();
  }

  private started(): Worker {
    return new Worker(packagePath(this.script), { execArgv: [] });
  }
}

/** A thread keeps the program alive only while it is asked. */
export async function ask<Reply>(
  thread: Worker,
  message: unknown,
  signal?: AbortSignal,
): Promise<Reply> {
  thread.ref();
  thread.postMessage(message);
  const [reply] = (await once(thread, 'message', { signal })) as [Reply];
  thread.unref();
  return reply;
}
