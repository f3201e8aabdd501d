import { millisecondsOf } from '../common/duration.js';
import type { Progress } from '../common/progress.js';
import { removeErasedVersions } from '../models/store/erased-versions.js';
import type { Manifest } from '../models/store/manifest.js';
import type { ModelStore } from '../models/store/model-store.js';
import { compactLog } from '../services/ratings/compaction/compact-log.js';
import type { RatingsLog } from '../services/ratings/ratings-log.js';

/** Takes erased people out of the log. The training's result stands whatever happens here, and the next one tries again. */
export async function compactAfterTraining(log: RatingsLog, progress: Progress): Promise<void> {
  await progress
    .stage('compacting the log', () => compactLog(log))
    .catch(({ message }: Error) =>
      progress.warn(`The log was not compacted, so it may still hold erased people: ${message}`),
    );
}

/** Removes the older versions whose time is up, or will be by the next training if that follows as this one did. */
export async function removeOlderTraces(
  store: ModelStore,
  published: Manifest,
  eraseWithin: string,
  progress: Progress,
): Promise<void> {
  if (!published.counts.erasures) return;
  try {
    const before = (await store.versions()).at(-2);
    const earlier = before ? await store.manifestOf(before).catch(() => published) : published;
    const interval = Date.parse(published.trainedAt) - Date.parse(earlier.trainedAt);
    await removeErasedVersions(store, millisecondsOf(eraseWithin) - interval);
    await store.dropCopiesBefore(published);
  } catch (error) {
    progress.warn(`Older versions may still hold erased people: ${(error as Error).message}`);
  }
}
