// The process that `refit.ts` starts. It answers with the fitted parts, or with the message of an error.
import { z } from 'zod';
import { usableCores } from '../../common/cores.js';
import { silentProgress } from '../../common/progress.js';
import { fitAlgorithms, fitContextOf } from '../algorithms/fit-algorithms.js';
import { ALGORITHM_SETTINGS } from '../algorithms/index.js';
import { MemoryEngine } from '../fitting/memory-engine.js';
import { Recommender } from '../recommender.js';
import { isNeededForLists, loadParts } from './load-model.js';
import { ModelStore } from './model-store.js';
import type { Refit, RefitJob } from './refit.js';

async function refit({ store, version, algorithms }: RefitJob): Promise<Refit> {
  const threads = usableCores();
  const { manifest, parts } = await loadParts(new ModelStore(store), version, isNeededForLists);
  const { ratings, catalogue, tagVectors, content } = new Recommender(parts, threads);
  const { seed, tune } = manifest.settings;
  const context = fitContextOf(
    {
      engine: new MemoryEngine(ratings.trained, threads),
      catalogue: catalogue.trained,
      tagVectors,
      content,
    },
    { seed: Number(seed), tune: Boolean(tune), threads },
    silentProgress,
  );
  const flags = z.object(ALGORITHM_SETTINGS).parse(manifest.flags ?? {});
  const {
    parts: fitted,
    settings,
    quality,
  } = await fitAlgorithms(context, { ...flags, algorithms });
  return { contents: fitted.contents, parts: fitted.versions, settings, quality };
}

process.on('disconnect', () => process.kill(process.pid));
const job = JSON.parse(process.argv[2]) as RefitJob;
process.send?.(await refit(job).catch(({ message }: Error) => message));
