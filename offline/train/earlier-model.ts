import { epochNow } from '../../common/epoch-now.js';
import { InputError } from '../../common/input-error.js';
import type { Progress } from '../../common/progress.js';
import { WarmStart } from '../../models/fitting/warm-start.js';
import { seenCountsOf } from '../../models/ratings/ratings.js';
import { DamagedModelError } from '../../models/store/damaged-model-error.js';
import { type LoadedParts, loadParts } from '../../models/store/load-model.js';
import type { Flags, Manifest } from '../../models/store/manifest.js';
import type { ModelStore } from '../../models/store/model-store.js';
import { DAY } from '../../models/trend/trend.js';
import type { TrainingInput } from './input/training-input.js';

/** Files that only an incremental training needs. They make up most of a model. */
const BULK_FILES =
  /^(ratings\.\w+\.\w+|(audience|profiles|tagVectors|reports|catalogue|movieTerms|meanings|textModel|\w+Index)\..*)$/;
/** Incremental trainings go on for at most so long after a full one, and until the events have changed by this share. */
const INCREMENTAL = { seconds: 7 * DAY, change: 0.1 };
/** If the data has changed by more than this, the earlier model is a poor starting point. */
const MAX_GROWTH = 1.25;
const MAX_SHARE_ON_NEW_MOVIES = 0.2;

/** The manifest's `data`, for a model without files. */
export const LOG_ALONE = 'the ratings log';

function note(progress: Progress, message: string): void {
  if (progress.note) progress.note(message);
  else progress.warn(message);
}

function textOf(value: Flags[string]): string {
  if (typeof value !== 'object' || Array.isArray(value)) return String(value);
  return Object.entries(value)
    .map((pair) => pair.join('='))
    .join();
}

/** The store's current model, for `--warm`. */
export class EarlierModel {
  /** All of it, where this training may be incremental. */
  private whole: LoadedParts | undefined;

  private constructor(
    private readonly store: ModelStore,
    private readonly loaded: LoadedParts,
    private readonly progress: Progress,
  ) {}

  /** Warns and gives undefined if there is no usable model, so that a job with `--warm` can also train the first. */
  static async of(store: ModelStore, progress: Progress): Promise<EarlierModel | undefined> {
    try {
      if (await store.hasModel())
        return new EarlierModel(
          store,
          await loadParts(store, undefined, (file) => !BULK_FILES.test(file)),
          progress,
        );
      note(progress, `${store.root} holds no model yet, so training starts afresh.`);
    } catch (error) {
      if (!(error instanceof DamagedModelError)) throw error;
      progress.warn(`${error.message}. Training starts afresh.`);
    }
    return undefined;
  }

  get version(): string {
    return this.loaded.manifest.version;
  }

  get lastFull(): Manifest['lastFull'] {
    return this.loaded.manifest.lastFull;
  }

  /** Loads the rest, if the files are as the last full training found them, and that was not long ago. */
  async loadIfUnchanged(stamp: string): Promise<LoadedParts | undefined> {
    const { lastFull, loaded } = this;
    if (lastFull?.stamp !== stamp || Math.abs(epochNow() - lastFull.time) > INCREMENTAL.seconds)
      return undefined;
    try {
      const bulk = await loadParts(
        this.store,
        this.version,
        (file) => BULK_FILES.test(file) || file.startsWith('ratings.'),
      );
      this.whole = { ...bulk, parts: loaded.parts.with(bulk.parts.contents) };
    } catch (error) {
      if (!(error instanceof DamagedModelError)) throw error;
      this.progress.warn(`${error.message}. Training reads the files.`);
    }
    return this.whole;
  }

  allowsIncremental({ passes }: TrainingInput): boolean {
    const growth = passes.ratings.columns.length / (this.lastFull?.events ?? 0);
    return this.whole !== undefined && Math.abs(growth - 1) <= INCREMENTAL.change;
  }

  /** Adds the earlier model's flags to those given. It warns of them, since leaving a flag out does not reset it. */
  withInherited(given: Flags, hasData: boolean): Flags {
    const { flags = {}, version, data } = this.loaded.manifest;
    if (!hasData && flags.data === undefined && data !== LOG_ALONE)
      throw new InputError(`${version} was trained on ${data}. Say where that is, with --data.`);
    const inherited = Object.entries(flags).filter(
      ([name]) => !(name in given) && !(name === 'data' && hasData),
    );
    if (inherited.length > 0) {
      const listed = inherited.map(([name, value]) => `${name} ${textOf(value)}`).join(', ');
      note(
        this.progress,
        `This training takes over from ${version}: ${listed}. Train once without --warm to drop them.`,
      );
    }
    return { ...Object.fromEntries(inherited), ...given };
  }

  /** Warns and gives undefined if the new data differs too much. */
  startFor(input: TrainingInput): WarmStart | undefined {
    const [{ ratings }, { manifest }] = [input.passes, this.loaded];
    const warm = new WarmStart(this.whole ?? this.loaded, ratings, {
      isIncremental: this.allowsIncremental(input),
      hasLostNothing: input.isFromStore,
      hasSameMovies: input.hasSameMovies,
    });
    const size = ratings.columns.length;
    const growth = size / (manifest.counts.ratings + (manifest.counts.watchesAndThumbs ?? 0));
    const eventsOnNewMovies = seenCountsOf(ratings).reduce(
      (sum, count, movie) => sum + (warm.earlierMovies[movie] === undefined ? count : 0),
      0,
    );
    const isSimilar =
      Math.max(growth, 1 / growth) <= MAX_GROWTH &&
      eventsOnNewMovies <= MAX_SHARE_ON_NEW_MOVIES * size &&
      ratings.scale.high === manifest.scale.high;
    if (isSimilar) return warm;
    note(
      this.progress,
      `The data differs too much from that of ${manifest.version} to go on from it, so training starts afresh.`,
    );
    return undefined;
  }
}
