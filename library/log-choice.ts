import { z } from 'zod';

/**
 * A SQLite file or a `postgres://` URL. By default it is the store's own log, which is then only read.
 * `false` is `--no-ratings-log`.
 */
export const logChoice = z.union([z.string(), z.literal(false)]).optional();
