import type { Model } from '../../models/model.js';
import { loadModel, type LoadOptions } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { createLogger } from '../runtime/logger.js';
import { LiveRatings } from './live-ratings.js';
import { type LogChoice, StoreLog } from './store-log.js';

/** A store's current model, with all that its log holds now. Close `live.storeLog` when you have done with the log. */
export async function modelWithLog(
  place: string,
  ratingsLog: LogChoice,
  { isFollowed = false, ...options }: LoadOptions & { readonly isFollowed?: boolean } = {},
): Promise<{ model: Model; live: LiveRatings }> {
  const store = new ModelStore(place);
  const version = options.version ?? (await store.currentVersion());
  const live = new LiveRatings(
    new StoreLog(store, ratingsLog, { create: isFollowed, isFollowed }),
    createLogger('warn', 0),
  );
  try {
    await live.storeLog.connectNow();
    const model = await loadModel(store, { ...options, version });
    await live.adopt(model);
    await model.liveContent?.settled();
    return { model, live };
  } catch (error) {
    await live.storeLog.close();
    throw error;
  }
}
