import type { z } from 'zod';
import type { TagVectors } from '../audience/tag-vectors.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import type { ContentSpace } from '../content/content-space.js';
import type { Fit, FitContext } from '../fitting/fit-context.js';
import type { Ratings } from '../ratings/ratings.js';
import type { Part, SavedParts } from '../store/part.js';
import type { Trend } from '../trend/trend.js';
import type { Scorer } from './scorer.js';

/** What every model has, whichever algorithms it was trained with. */
export interface LoadContext {
  readonly ratings: Ratings;
  readonly tagVectors: TagVectors;
  readonly catalogue: Catalogue;
  /** There is none where the catalogue has no descriptions or people. */
  readonly content: ContentSpace | undefined;
  /** There is none where the data has no times. */
  readonly trend: Trend | undefined;
  readonly threads: number;
}

/** One way to recommend, whole. `docs/extending.md` shows how to add one. */
export interface Algorithm<
  Name extends string = string,
  Stored = unknown,
  Settings extends z.ZodRawShape = z.ZodRawShape,
> {
  /** As requests and flags name it. */
  readonly name: Name;
  readonly description: string;
  /** Its scorer has `predictorFor`, and its scores are ratings. */
  readonly predictsRatings?: boolean;
  /** A list takes a pass over every movie's tag vector. */
  readonly scansTags?: boolean;
  /** Its histories hold watches, thumbs and clicks too, where the others get star ratings alone. */
  readonly usesEvents?: boolean;
  /** It ranks for an empty history too, where the others fall back to what is trending. */
  readonly servesStrangers?: boolean;
  /** It gives everyone the same order, so a home page by it has no rows from anyone's taste. */
  readonly isImpersonal?: boolean;
  /** Its fit learns nothing from `FitContext.reserved`, so the guard can judge it on those events. */
  readonly honoursReserved?: boolean;
  /** Each becomes a flag of `train` and `evaluate`, and an option of the library. */
  readonly settings?: Settings;
  /** What `fit` saves. An algorithm that needs no training has neither. */
  readonly part?: Part<Stored>;
  fit?(context: FitContext, settings: z.output<z.ZodObject<Settings>>): Promise<Fit<Stored>>;
  load(stored: Stored, context: LoadContext): Scorer;
  /** Whether a part of the current version still needs something that this code lacks. */
  isOutdated?(stored: Stored): boolean;
}

/** Checks an algorithm's fit and load against its part and its settings. */
export function algorithm<
  const Name extends string,
  Stored = undefined,
  Settings extends z.ZodRawShape = Record<never, never>,
>(definition: Algorithm<Name, Stored, Settings>): Algorithm<Name, Stored, Settings> {
  return definition;
}

/** Whether a model holds the algorithm's part in a form that this code cannot score with, and must fit again. */
export function isOutdated(algorithm: Algorithm, parts: SavedParts): boolean {
  const { part } = algorithm;
  if (!part || parts.contents[part.name] === undefined) return false;
  return parts.versionOf(part) < part.version || Boolean(algorithm.isOutdated?.(parts.open(part)));
}
