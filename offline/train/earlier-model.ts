import { InputError } from '../../common/input-error.js';
import type { Progress } from '../../common/progress.js';
import type { FitEngine } from '../../models/fitting/fit-engine.js';
import { WarmStart } from '../../models/fitting/warm-start.js';
import { ratingsPart, seenCountsOf } from '../../models/ratings/ratings.js';
import { DamagedModelError } from '../../models/store/damaged-model-error.js';
import { type LoadedParts, loadParts } from '../../models/store/load-model.js';
import type { Flags } from '../../models/store/manifest.js';
import type { ModelStore } from '../../models/store/model-store.js';

/** Files that a warm start does not need. They make up most of a model. */
const UNNEEDED_FILES =
  /^(ratings\.\w+\.\w+|(audience|profiles|tagVectors|reports|catalogue|movieTerms|meanings|textModel|\w+Index)\..*)$/;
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
  private constructor(
    private readonly loaded: LoadedParts,
    private readonly progress: Progress,
  ) {}

  /** Warns and gives undefined if there is no usable model, so that a job with `--warm` can also train the first. */
  static async of(store: ModelStore, progress: Progress): Promise<EarlierModel | undefined> {
    try {
      if (await store.hasModel())
        return new EarlierModel(
          await loadParts(store, undefined, (file) => !UNNEEDED_FILES.test(file)),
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
  startFor({ movieIds, ...ratings }: FitEngine['ratings']): WarmStart | undefined {
    const { manifest, parts } = this.loaded;
    const earlier = parts.contents[ratingsPart.name] as Pick<FitEngine['ratings'], 'movieIds'>;
    const warm = new WarmStart(manifest, parts, earlier.movieIds, movieIds);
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
