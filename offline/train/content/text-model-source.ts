import type { Progress } from '../../../common/progress.js';
import { meaningsPart, type TrainedMeanings } from '../../../models/content/meanings.js';
import { DamagedModelError } from '../../../models/store/damaged-model-error.js';
import { loadParts } from '../../../models/store/load-model.js';
import type { ModelStore } from '../../../models/store/model-store.js';
import type { SavedParts } from '../../../models/store/part.js';
import { type TextModel, textModelPart } from '../../../models/text/text-model.js';
import { findTextModel } from './find-text-model.js';

/** Gives a training its text model, and what the store's current version has encoded with it. Nothing is fetched until it is asked for. */
export class TextModelSource {
  private stored: Promise<SavedParts | undefined> | undefined;
  private found: Promise<TextModel | undefined> | undefined;

  constructor(
    private readonly name: string,
    private readonly progress: Progress,
    private readonly store?: ModelStore,
  ) {}

  /** Undefined for `none`. Throws if it cannot be had. */
  model(): Promise<TextModel | undefined> {
    return (this.found ??= this.storedParts().then((parts) =>
      findTextModel(this.name, parts?.open(textModelPart), this.progress),
    ));
  }

  async earlierMeanings({ digest }: TextModel): Promise<TrainedMeanings | undefined> {
    const parts = await this.storedParts();
    return parts?.open(textModelPart)?.digest === digest ? parts.open(meaningsPart) : undefined;
  }

  private storedParts(): Promise<SavedParts | undefined> {
    const load = async ({ store } = this): Promise<SavedParts | undefined> => {
      if (!store || !(await store.hasModel())) return undefined;
      return (await loadParts(store, undefined, (file) => /^(textModel|meanings)\./.test(file)))
        .parts;
    };
    return (this.stored ??= load().catch((error: unknown) => {
      // A new training is the way to mend a damaged store.
      if (!(error instanceof DamagedModelError)) throw error;
      return undefined;
    }));
  }
}
