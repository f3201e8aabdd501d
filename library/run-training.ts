import type { Progress } from '../common/progress.js';
import type { Manifest } from '../models/store/manifest.js';
import { ModelStore } from '../models/store/model-store.js';
import { trainModel } from '../offline/train/train-model.js';
import { withEngine } from '../offline/with-engine.js';
import { StoreLog } from '../services/ratings/store-log.js';
import type { TrainOptions } from './train-options.js';

/** Joins the trainer to the ratings log and to an engine, for the command and the library alike. */
export function runTraining(
  { ratingsLog, spark, ...given }: TrainOptions,
  progress: Progress,
  onReading?: (lines: string[]) => void,
): Promise<Manifest> {
  const options = { ...given, progress, onReading };
  return withEngine(spark, options, async (engine) => {
    const storeLog = new StoreLog(new ModelStore(await engine.blobsAt(given.out)), ratingsLog, {
      create: true,
      isFollowed: false,
    });
    try {
      // The log comes first, so that one that cannot be reached wastes no time.
      await storeLog.connectNow();
      const log = {
        ...(await storeLog.log?.reading()),
        erasures: await storeLog.exchangeErasures(),
      };
      return await trainModel(engine, {
        ...options,
        log,
        beforePublishing: (...trained) => storeLog.tieToTraining(...trained),
      });
    } finally {
      await storeLog.close();
    }
  });
}
