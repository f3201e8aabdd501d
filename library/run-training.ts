import { HeldBackError } from '../common/held-back-error.js';
import type { Progress } from '../common/progress.js';
import type { Manifest } from '../models/store/manifest.js';
import { ModelStore } from '../models/store/model-store.js';
import { trainSettings } from '../offline/train/settings.js';
import { trainModel } from '../offline/train/train-model.js';
import { withEngine } from '../offline/with-engine.js';
import { StoreLog } from '../services/ratings/store-log.js';
import { compactAfterTraining, removeOlderTraces } from './finish-erasures.js';
import type { TrainOptions } from './train-options.js';

interface Extras {
  /** Gets the short form of what was made of the files. */
  readonly onReading?: (lines: string[]) => void;
  /** Compacts the log afterwards even if nobody was erased. */
  readonly compacts?: boolean;
}

/** Joins the trainer to the ratings log and to an engine, for the command and the library alike. */
export function runTraining(
  { ratingsLog, spark, ...given }: TrainOptions,
  progress: Progress,
  { onReading, compacts }: Extras = {},
): Promise<Manifest> {
  const options = { ...given, progress, onReading };
  return withEngine(spark, options, async (engine) => {
    const store = new ModelStore(await engine.blobsAt(given.out));
    const storeLog = new StoreLog(store, ratingsLog, {
      // A mistyped log must not give a model of nothing.
      create: given.data !== undefined,
      isFollowed: false,
    });
    const compact = async (): Promise<void> => {
      if (storeLog.log && (compacts || storeLog.erasureCount > 0))
        await compactAfterTraining(storeLog.log, progress);
    };
    try {
      // The log comes first, so that one that cannot be reached wastes no time.
      await storeLog.connectNow();
      const log = {
        ...(await storeLog.log?.reading()),
        erasures: await storeLog.exchangeErasures(),
      };
      const manifest = await trainModel(engine, {
        ...options,
        log,
        beforePublishing: (...trained) => storeLog.tieToTraining(...trained),
      });
      await compact();
      await removeOlderTraces(
        store,
        manifest,
        trainSettings.shape.eraseWithin.parse(given.eraseWithin),
        progress,
      );
      return manifest;
    } catch (error) {
      if (error instanceof HeldBackError) await compact();
      throw error;
    } finally {
      await storeLog.close();
    }
  });
}
