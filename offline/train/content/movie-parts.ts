import type { Progress } from '../../../common/progress.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { Catalogue } from '../../../models/catalogue/catalogue.js';
import { buildCredits, creditsPart } from '../../../models/catalogue/credits.js';
import { keywordBucketsPart } from '../../../models/catalogue/keyword-index.js';
import { buildMovieTerms, movieTermsPart } from '../../../models/content/content-space.js';
import { meaningsPart } from '../../../models/content/meanings.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import { buildWordIndex, wordIndexPart } from '../../../models/search/word-index.js';
import { NewParts } from '../../../models/store/part-files.js';
import type { Part } from '../../../models/store/part.js';
import { textModelPart } from '../../../models/text/text-model.js';
import { buildKeywordBuckets } from './keyword-buckets.js';

const PARTS: readonly Part[] = [
  keywordBucketsPart,
  movieTermsPart,
  textModelPart,
  meaningsPart,
  wordIndexPart,
  creditsPart,
];

/** There is no such part unless some movies have a description or people. */
export async function buildTerms(catalogue: Catalogue, progress: Progress): Promise<NewParts> {
  const parts = new NewParts();
  if (catalogue.described.size === 0) return parts;
  return parts.add(
    movieTermsPart,
    await progress.stage('words and people', () => buildMovieTerms(catalogue)),
  );
}

/** The parts that follow from the catalogue and the tag vectors alone, but for the meanings. */
export async function buildMovieParts(
  catalogue: Catalogue,
  tagVectors: TagVectors,
  progress: Progress,
): Promise<NewParts> {
  const parts = await buildTerms(catalogue, progress);
  parts.add(keywordBucketsPart, buildKeywordBuckets(catalogue.trained));
  if (catalogue.trained.bulky) parts.add(creditsPart, buildCredits(catalogue));
  const words = await progress.stage('word index', () => buildWordIndex(catalogue, tagVectors));
  return parts.add(wordIndexPart, words);
}

export function keptMovieParts(warm: WarmStart): NewParts {
  const parts = new NewParts();
  for (const part of PARTS) {
    const stored = warm.open(part);
    if (stored) parts.add(part, stored);
  }
  return parts;
}
