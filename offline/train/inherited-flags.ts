import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Flags } from '../../models/store/manifest.js';
import { readingOptions } from '../datasets/dataset-options.js';
import { isClusterPlace } from '../engines/spark/options.js';
import { textModelName } from './content/find-text-model.js';
import { trainSettings } from './settings.js';

/** These belong to one run, and not to the model. */
const NOT_INHERITED = new Set(['threads', 'keep', 'eraseWithin', 'warm', 'guard']);

/** The data, the settings and the ways of reading the files that were given, for a later `--warm` to inherit. */
export function flagsOf(
  options: Readonly<Partial<Record<'data' | 'movies' | 'textModel', string>>>,
): Flags {
  const given = Object.entries(options as Flags).filter(
    ([name, value]) =>
      (name in trainSettings.shape || name in readingOptions.shape) &&
      !NOT_INHERITED.has(name) &&
      value !== undefined,
  );
  // From any folder. A URI is left out, since it may hold a password.
  const places = Object.entries({ data: options.data, movies: options.movies }).flatMap(
    ([name, place]) =>
      place === undefined || isClusterPlace(place)
        ? []
        : [[name, existsSync(place) ? resolve(place) : place] as const],
  );
  const { textModel } = options;
  return {
    ...Object.fromEntries([...given, ...places]),
    ...(textModel && { textModel: textModelName(textModel) }),
  };
}
