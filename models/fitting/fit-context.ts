import type { Progress } from '../../common/progress.js';
import type { TagVectors } from '../audience/tag-vectors.js';
import type { TrainedCatalogue } from '../catalogue/trained-catalogue.js';
import type { ContentSpace } from '../content/content-space.js';
import type { Fitted } from '../store/array-file.js';
import type { Hidden } from './events.js';
import type { FitEngine } from './fit-engine.js';
import type { Validation } from './validation.js';
import type { WarmStart } from './warm-start.js';

/** What an algorithm's fit works with. */
export interface FitContext {
  readonly engine: FitEngine;
  readonly catalogue: TrainedCatalogue;
  readonly tagVectors: TagVectors;
  /** There is none where the catalogue has no descriptions or people. */
  readonly content?: ContentSpace;
  readonly progress: Progress;
  readonly seed: number;
  readonly threads: number;
  /** With `--warm`, the model to go on from. A fit may ignore it. */
  readonly warm?: WarmStart;
  /** The latest time in the files, where a log is laid over them. */
  readonly endOfFiles?: number;
  /** The recent events that the guard will judge the model on. */
  readonly reserved?: Hidden;
  /** The split to choose settings on. There is none with `--no-tune`, or on very little data. */
  validation(): Promise<Validation | undefined>;
}

export interface Fit<Stored> {
  readonly stored: Fitted<Stored>;
  /** The settings that it ran with, given or tuned, for the manifest. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** What it measured on the validation split. */
  readonly quality?: Readonly<Record<string, number>>;
}
