import type { Advance } from '../../common/progress.js';
import { packedRows } from '../../kernels/index.js';
import {
  fitAlgorithms,
  fitContextOf,
  type FittedAlgorithms,
} from '../../models/algorithms/fit-algorithms.js';
import { audiencePart, type TrainedAudience } from '../../models/audience/audience-tables.js';
import { profilesPart } from '../../models/audience/live-profiles.js';
import { sweepUsers, USERS_PER_MOVIE } from '../../models/audience/sweep-users.js';
import { TagVectors, tagVectorsPart } from '../../models/audience/tag-vectors.js';
import { Catalogue } from '../../models/catalogue/catalogue.js';
import { cataloguePart } from '../../models/catalogue/trained-catalogue.js';
import { contentSpaceOf } from '../../models/content/live-content.js';
import type { WarmStart } from '../../models/fitting/warm-start.js';
import { IdIndex } from '../../models/ids.js';
import { ratingsPart } from '../../models/ratings/ratings.js';
import { NewParts, writeParts } from '../../models/store/part-files.js';
import { Graphs } from './audience/graphs.js';
import { buildProfiles } from './audience/profiles.js';
import { updateAudience } from './audience/update-audience.js';
import { buildMeanings } from './content/build-meanings.js';
import { buildMovieParts, keptMovieParts } from './content/movie-parts.js';
import type { TextModelSource } from './content/text-model-source.js';
import type { Guard } from './guard/guard.js';
import { trialModel } from './guard/trial-model.js';
import type { TrainingInput } from './input/training-input.js';
import type { ModelSettings } from './settings.js';

interface Surroundings {
  /** The new version's. */
  readonly folder: string;
  readonly textModel: TextModelSource;
  readonly warm: WarmStart | undefined;
  readonly guard: Guard | undefined;
}

/** Makes every part of a model, and writes it. Throws if the guard holds it back. */
export async function fitModel(
  input: TrainingInput,
  settings: ModelSettings,
  { folder, textModel, warm, guard }: Surroundings,
): Promise<FittedAlgorithms & { readonly counts: Record<string, number> }> {
  const { passes, catalogue, vectors, endOfFiles, progress } = input;
  const [{ ratings }, { seed, threads }] = [passes, settings];
  const tagVectors = new TagVectors(vectors, ratings);
  const reserved =
    guard &&
    (await progress.stage('comparing the data', () =>
      guard.checkCounts(
        { engine: passes, catalogue, tagVectorCount: vectors.movies.length, log: input.losses },
        seed,
      ),
    ));
  const listed = new Catalogue(catalogue, new IdIndex(ratings.movieIds));
  // Before the work in the background starts, since the encoders use every core.
  const ofMovies = warm?.hasSameMovies
    ? keptMovieParts(warm)
    : await buildMeanings(listed, textModel, threads, progress);
  const { profiles, likeCount } = await progress.stage('user profiles', () =>
    buildProfiles(passes, tagVectors, threads, warm),
  );
  const tastes = { vectors: vectors.vectors, likes: packedRows(profiles), norms: profiles.norms };

  // Each movie's top users are found in the background, which uses the cores that single-threaded stages leave idle.
  const [graphs, ending] = [new Graphs(), new AbortController()];
  let showSweep: Advance | undefined;
  const sweepOptions = {
    usersPerTarget: USERS_PER_MOVIE,
    threads,
    isInBackground: () => !showSweep,
    advance: (share: number) => showSweep?.(share),
    signal: ending.signal,
  };
  const sweep = (async (): Promise<TrainedAudience> =>
    (warm?.isIncremental &&
      (await updateAudience(warm, tagVectors, tastes, ratings, sweepOptions))) ||
    sweepUsers(tagVectors, tastes, packedRows(ratings), sweepOptions))();
  const running: Promise<unknown>[] = [sweep.catch(() => undefined)];
  try {
    // Each HNSW graph is built on its own thread, beside the later stages.
    await progress.stage('PCA', () => graphs.start(tastes, tagVectors, folder, settings, warm));
    if (!warm?.hasSameMovies) ofMovies.addAll(await buildMovieParts(listed, tagVectors, progress));
    const content = contentSpaceOf(ofMovies.saved(), listed);
    const context = fitContextOf(
      { engine: passes, catalogue, tagVectors, content, warm, reserved, endOfFiles },
      settings,
      progress,
    );
    const { parts, ...fitted } = await fitAlgorithms(context, settings);
    parts.addAll(ofMovies);
    const guarded =
      guard &&
      (await progress.stage('comparing the lists', () =>
        guard.checkAccuracy((cases) => trialModel(parts, context, vectors, cases)),
      ));
    await input.close();
    parts.add(ratingsPart, ratings).add(cataloguePart, catalogue).addAll(input.records);
    parts.add(tagVectorsPart, vectors).add(profilesPart, profiles);
    const last = new NewParts();
    const writing = writeParts(folder, parts.contents);
    running.push(writing.catch(() => undefined));
    const recalls = await graphs.finish(last, progress);
    await progress.stage('writing the model', () => writing);
    await progress.stage('top users, nearest movies', async (advance) => {
      showSweep = advance;
      await writeParts(folder, last.add(audiencePart, await sweep).contents);
    });
    return {
      parts: parts.addAll(last),
      settings: fitted.settings,
      quality: { ...fitted.quality, ...recalls, ...guarded },
      counts: {
        ...(listed.described.size > 0 && { describedMovies: listed.described.size }),
        tags: vectors.tags.length,
        tagVectors: vectors.movies.length,
        profiles: profiles.norms.reduce((count, norm) => count + Number(norm > 0), 0),
        likes: likeCount,
        likesInProfiles: profiles.columns.length,
      },
    };
  } finally {
    ending.abort();
    await Promise.all([...running, graphs.cancel()]);
  }
}
