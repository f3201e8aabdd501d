import type { Model } from '../../models/model.js';
import { loadModel, type LoadOptions } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { createLogger } from '../runtime/logger.js';
import { LogReplay } from './log-replay.js';
import { withLog } from './open-log.js';

/** A store's current model, with all that a log holds now. It follows neither. */
export async function modelWithLog(
  store: string,
  ratingsLog?: string,
  options?: LoadOptions,
): Promise<Model> {
  const model = await loadModel(new ModelStore(store), options);
  if (ratingsLog === undefined) return model;
  await withLog(ratingsLog, (log) =>
    new LogReplay(model, log, createLogger('warn', 0)).advanceUnserved(false),
  );
  return model;
}
