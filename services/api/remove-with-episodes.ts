import type { Catalogue } from '../../models/catalogue/catalogue.js';
import { canonicalId } from '../../models/ids.js';
import type { NewEntry } from '../ratings/batch-text.js';
import type { WriteSteps } from './write-steps.js';

/** Stores a removal. For a series, each episode gets an entry of its own, because the log does not know the files' episodes. */
export async function removeWithEpisodes(
  catalogue: Catalogue,
  entry: NewEntry,
  steps: WriteSteps,
): Promise<void> {
  if (entry.type === 'deleteMovie' || entry.type === 'forget') {
    await steps.catchUp();
    const episodes = catalogue.episodes.of(canonicalId(entry.movieId));
    if (episodes.length > 0 && !(await steps.isRetry()))
      await steps.storeBefore(
        episodes.map((movie) => ({ ...entry, movieId: catalogue.ids.idAt(movie) })),
      );
  }
  await steps.store([entry]);
}
