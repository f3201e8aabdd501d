import { type TrainedTagVectors, tagVectorsPart } from '../../../models/audience/tag-vectors.js';
import { cataloguePart } from '../../../models/catalogue/trained-catalogue.js';
import type { FitContext } from '../../../models/fitting/fit-context.js';
import { ratingsPart } from '../../../models/ratings/ratings.js';
import { Recommender } from '../../../models/recommender.js';
import { ArrayFile } from '../../../models/store/array-file.js';
import { NewParts } from '../../../models/store/part-files.js';
import { SavedParts } from '../../../models/store/part.js';
import type { TestCase } from './compare-data.js';

/** The new model, for the guard to test. It has no stored histories, and the held-out events are taken out of its trend. */
export function trialModel(
  fitted: NewParts,
  { engine, catalogue, threads }: FitContext,
  vectors: TrainedTagVectors,
  cases: readonly TestCase[],
): Recommender {
  const { ratings } = engine;
  const empty = {
    columns: new Uint32Array(),
    values: new Float32Array(),
    times: null,
    ranks: null,
    kinds: null,
  };
  const own = new NewParts()
    .add(ratingsPart, { ...ratings, ...empty, offsets: new Uint32Array(ratings.offsets.length) })
    .add(cataloguePart, catalogue)
    .add(tagVectorsPart, vectors);
  const inMemory = Object.entries(fitted.contents).filter(
    ([, part]) => !Object.values(part as object).some((field) => field instanceof ArrayFile),
  );
  const contents = { ...Object.fromEntries(inMemory), ...own.contents };
  const model = new Recommender(
    new SavedParts(contents, { ...fitted.versions, ...own.versions }),
    threads,
  );
  for (const { heldOut, heldTimes } of cases)
    heldTimes?.forEach((time, at) => model.trend?.record(heldOut[at], time, -1));
  return model;
}
