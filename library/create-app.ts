import type { Express } from 'express';
import { z } from 'zod';
import { InputError } from '../common/input-error.js';
import { parseOptions } from '../common/parse-options.js';
import { checkAccess } from '../services/api/access.js';
import { Backend } from '../services/runtime/backend.js';
import { createLogger } from '../services/runtime/logger.js';
import { logChoice } from './log-choice.js';
import { trainingOptions, trainingPlanOf } from './training-plan.js';

const appOptions = z.strictObject({
  /** The model store. */
  model: z.string(),
  /** With it, requests need `Authorization: Bearer KEY`. The default is `USHER_API_KEY`. */
  apiKey: z.custom<string>().optional(),
  /** The same, for keys that only read, and `USHER_READ_KEY`. Either may hold several, with commas between. */
  readKey: z.string().optional(),
  ratingsLog: logChoice,
  /** With it, even empty, the app trains by itself as `usher run` does. It needs a `ratingsLog`. */
  training: trainingOptions.optional(),
  /** Answers without an API key even beyond loopback. */
  allowOpenReads: z.boolean().optional(),
  /** Takes ratings without an API key: for an app that guards them itself. */
  allowOpenWrites: z.custom<boolean>().optional(),
  /** The names under which an app without a key is reached on loopback, as through a proxy. */
  allowHost: z.array(z.string()).optional(),
  /** Of the JSON lines on standard error. The default is `warn`; `info` logs each request. */
  logLevel: z.custom<'info' | 'warn' | 'error' | 'silent'>().default('warn'),
});

export type AppOptions = z.input<typeof appOptions>;

export interface UsherApp extends Express {
  /** Stops following the store and closes the log. Close your server first. */
  close(): Promise<void>;
}

/** All that `usher serve` serves, as an Express app to listen with or to mount. It follows the store. */
export async function createApp(options: AppOptions): Promise<UsherApp> {
  const {
    model,
    ratingsLog,
    logLevel,
    training: trains,
    ...given
  } = parseOptions(appOptions, options);
  const { USHER_API_KEY, USHER_READ_KEY } = process.env;
  const access = {
    ...given,
    apiKey: given.apiKey ?? USHER_API_KEY,
    readKey: given.readKey ?? USHER_READ_KEY,
  };
  // Behind a proxy on this machine, the app cannot tell who writes to it.
  if (ratingsLog && !access.apiKey && !access.allowOpenWrites) {
    throw new InputError('With a ratingsLog, give an apiKey, or set allowOpenWrites.');
  }
  if (trains && !ratingsLog) throw new InputError('With training, give a ratingsLog.');
  const training = options.training && trainingPlanOf(options.training, model, String(ratingsLog));
  // Before anything is opened.
  checkAccess(access);
  const backend = await Backend.open({
    model,
    ratingsLog,
    training,
    logger: createLogger(logLevel, 0),
  });
  return Object.assign(backend.app(access), {
    close: () => backend.close(),
  });
}
