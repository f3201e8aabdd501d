import { DamagedModelError } from './damaged-model-error.js';
import type { ModelStore } from './model-store.js';

/**
 * Removes the versions that were trained before an erasure, once that is `withinMs` old. The current one
 * stays. Gives the time at which the next is to go, in epoch milliseconds, or Infinity.
 */
export async function removeErasedVersions(store: ModelStore, withinMs: number): Promise<number> {
  const erasures = await store.logRecords.erasures();
  const times = Float64Array.from(erasures, ({ timestamp = 0 }) => 1000 * timestamp).sort();
  const deadlines = new Map<string, number>();
  for (const version of times.length > 0 ? await store.versions() : []) {
    const manifest = await store.manifestOf(version).catch((error: unknown) => {
      if (!(error instanceof DamagedModelError)) throw error;
    });
    // A store only ever gains erasures, so their number says which is the first that a version lacks.
    const lacked = times.at(manifest?.counts.erasures ?? 0);
    if (lacked === undefined) continue;
    // Earlier releases counted no erasures in a model, and gave them no time.
    const since = lacked > 0 || !manifest ? lacked : Date.parse(manifest.trainedAt);
    deadlines.set(version, since + withinMs);
  }
  if (deadlines.size > 0) deadlines.delete(await store.currentVersion());
  const now = Date.now();
  await store.remove([...deadlines].flatMap(([version, at]) => (at <= now ? version : [])));
  return Math.min(...[...deadlines.values()].filter((at) => at > now));
}
