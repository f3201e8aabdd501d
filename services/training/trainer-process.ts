import { fork } from 'node:child_process';
import type { Logger } from 'pino';
import { HeldBackError } from '../../common/held-back-error.js';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../../common/package-path.js';
import type { Manifest } from '../../models/store/manifest.js';

/** What the trainer tells the service. */
export type TrainerMessage =
  | { readonly type: 'stage'; readonly stage: string; readonly seconds: number }
  | { readonly type: 'log'; readonly level: 'info' | 'warn'; readonly message: string }
  | { readonly type: 'published'; readonly manifest: Manifest }
  | { readonly type: 'error'; readonly name: string; readonly message: string };

/** The time that a trainer gets to remove its scratch files. */
const KILL_AFTER_MS = 2000;
const KEPT_OUTPUT = 4000;

/** Trains in a process of its own, so that no failure or lack of memory there can stop the service. Settles once that has ended. */
export function trainInProcess(
  options: object,
  logger: Logger,
  signal: AbortSignal,
): Promise<Manifest> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = fork(packagePath('dist/library/trainer-main.js'), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    logger.info({ trainer: child.pid }, 'training started');
    const stop = (): void => {
      child.kill();
      setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS).unref();
    };
    signal.addEventListener('abort', stop);
    let [manifest, failure, output] = [
      undefined as Manifest | undefined,
      undefined as Error | undefined,
      '',
    ];
    child.stderr
      ?.setEncoding('utf8')
      .on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
    child.on('error', reject).on('message', (told: TrainerMessage) => {
      if (told.type === 'stage')
        logger.info({ stage: told.stage, seconds: told.seconds }, 'training');
      else if (told.type === 'log') logger[told.level](told.message);
      else if (told.type === 'published') manifest = told.manifest;
      else
        failure = new ([HeldBackError, InputError].find(({ name }) => name === told.name) ?? Error)(
          told.message,
        );
    });
    child.on('close', (code, killedBy) => {
      signal.removeEventListener('abort', stop);
      if (manifest) return resolve(manifest);
      if (signal.aborted) return reject(signal.reason as Error);
      if (!failure && output) logger.error({ output }, 'the trainer crashed');
      const advice =
        killedBy === 'SIGKILL' || killedBy === 'SIGABRT' ? ' It may have run out of memory.' : '';
      reject(
        failure ?? new Error(`The trainer ended with ${killedBy ?? `code ${code}`}.${advice}`),
      );
    });
    // Not as arguments, which anyone can list, since the log's URL may hold a password.
    child.send(options, () => undefined);
  });
}
