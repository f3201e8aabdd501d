import type { Progress } from '../../../common/progress.js';
import { denseRow, range } from '../../../models/arrays.js';
import type { Catalogue } from '../../../models/catalogue/catalogue.js';
import {
  digestOf,
  meaningsPart,
  fitMeanings,
  type TrainedMeanings,
} from '../../../models/content/meanings.js';
import { textOfMovie } from '../../../models/content/movie-terms.js';
import { NewParts } from '../../../models/store/part-files.js';
import { TextEncoder } from '../../../models/text/text-encoder.js';
import { textModelPart } from '../../../models/text/text-model.js';
import type { TextModelSource } from './text-model-source.js';

const TEXTS_PER_JOB = 16;
/** Each encoder is a process of about 150 MB, and takes a moment to start. */
const ENCODERS = { most: 8, textsEach: 100 };

/** The text model, and what it makes of the descriptions. There are no such parts unless some movies have one. */
export async function buildMeanings(
  catalogue: Catalogue,
  source: TextModelSource,
  threads: number,
  progress: Progress,
): Promise<NewParts> {
  const parts = new NewParts();
  if (catalogue.described.size === 0) return parts;
  const texts = Array.from(range(catalogue.ids.size), (movie) => textOfMovie(catalogue, movie));
  const model = texts.some(Boolean) ? await source.model() : undefined;
  if (!model) return parts;

  const digests = Float64Array.from(texts, digestOf);
  const known = rowsByDigest(await source.earlierMeanings(model));
  const missing = new Map<number, string>();
  texts.forEach(
    (text, movie) => text && !known.has(digests[movie]) && missing.set(digests[movie], text),
  );
  await progress.stage('encoding descriptions', async (advance) => {
    const waiting = [...missing];
    const work = async (): Promise<void> => {
      const encoder = new TextEncoder(model);
      try {
        for (let job; (job = waiting.splice(-TEXTS_PER_JOB)).length > 0;) {
          const rows = await encoder.encodeDocuments(job.map(([, text]) => text));
          job.forEach(([digest], at) => known.set(digest, rows[at]));
          advance(1 - waiting.length / missing.size);
        }
      } finally {
        // If this one has failed, the others stop too.
        waiting.length = 0;
        encoder.close();
      }
    };
    const length = Math.min(threads, ENCODERS.most, Math.ceil(missing.size / ENCODERS.textsEach));
    await Promise.all(Array.from({ length }, work));
  });

  const rows = Array.from(digests, (digest) => known.get(digest) ?? new Uint8Array());
  const [described, read] = [
    texts.filter(Boolean).length,
    rows.filter(({ length }) => length > 0).length,
  ];
  if (read < described / 2) {
    progress.warn(
      `${model.name} cannot read ${described - read} of the ${described} descriptions, so only their words count. Name a multilingual model with --text-model.`,
    );
  }
  if (read === 0) return parts;
  const meanings = await progress.stage('meanings', () => fitMeanings(rows, digests, threads));
  return parts.add(textModelPart, model).add(meaningsPart, meanings);
}

function rowsByDigest(meanings: TrainedMeanings | undefined): Map<number, Uint8Array> {
  const rows = new Map<number, Uint8Array>();
  meanings?.digests.forEach((digest, movie) => {
    const { bytes, norms } = meanings.encoded;
    rows.set(digest, denseRow(bytes, norms[movie] > 0 ? meanings.mean.length : 0, movie));
  });
  return rows;
}
