import type { Express } from 'express';
import { z } from 'zod';
import { InputError } from '../common/input-error.js';
import { parseOptions } from '../common/parse-options.js';
import { keyCheck } from '../services/api/api-key.js';
import { Backend } from '../services/runtime/backend.js';
import { createLogger } from '../services/runtime/logger.js';

const appOptions = z.strictObject({
  /** The model store. */
  model: z.string(),
  /** With it, requests need `Authorization: Bearer KEY`. */
  apiKey: z.custom<string>().optional(),
  /** The same, for keys that only read. Either may hold several, with commas between. */
  readKey: z.string().optional(),
  /** A SQLite file or a `postgres://` URL. Without one, the app is read-only. */
  ratingsLog: z.string().optional(),
  /** Takes ratings without an API key: for an app that guards them itself. */
  allowOpenWrites: z.custom<boolean>().optional(),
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
  const { model, apiKey, readKey, ratingsLog, allowOpenWrites, logLevel } = parseOptions(
    appOptions,
    options,
  );
  // The app cannot tell whether it will be reached from beyond loopback.
  if (ratingsLog !== undefined && !apiKey && !allowOpenWrites) {
    throw new InputError('With a ratingsLog, give an apiKey, or set allowOpenWrites.');
  }
  // Bad keys are refused before anything is opened.
  keyCheck({ apiKey, readKey });
  const backend = await Backend.open({ model, ratingsLog, logger: createLogger(logLevel, 0) });
  return Object.assign(backend.app({ apiKey, readKey, takesWrites: true }), {
    close: () => backend.close(),
  });
}
