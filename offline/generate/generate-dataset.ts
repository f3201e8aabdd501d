import { epochNow } from '../../common/epoch-now.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { DAY } from './calendar.js';
import { planActivity } from './users/activity.js';
import { createCatalogue } from './movies/catalogue.js';
import { type DatasetSize, datasetSize } from './dataset-size.js';
import { Rng } from './rng.js';
import { publishDataset } from './output/output-folder.js';
import { createNicheStyles } from './styles/style.js';
import { writeCatalogue } from './output/write-catalogue.js';
import { writeDetails } from './output/write-details.js';
import { chooseGenomeMovies, writeGenome } from './output/write-genome.js';
import { writeRatings } from './output/write-ratings.js';

export interface GenerateOptions {
  /** A new or empty folder, or one that holds generated data, which is replaced. */
  readonly out: string;
  /** 1, the default, has ml-latest's size and skew. */
  readonly scale?: number;
  /** The same seed and scale give the same bytes. */
  readonly seed?: number;
  /** False leaves out all but MovieLens's files, which are the same either way. */
  readonly details?: boolean;
  /** In epoch seconds. Windows and unfinished viewings lie around that day. */
  readonly today?: number;
  readonly progress?: Progress;
}

/**
 * Writes a made-up data set in the MovieLens CSV layout. Movies and users share a hidden space of
 * styles, which decides what users watch, how they rate it, and what the genome says of it.
 * Order matters too: users come in visits, follow series, and flock to new movies.
 */
export async function generateDataset({
  out,
  scale = 1,
  seed = 1,
  details = true,
  today = epochNow(),
  progress = silentProgress,
}: GenerateOptions): Promise<DatasetSize> {
  const size = datasetSize(scale);
  const rng = new Rng(seed);
  const nicheStyles = createNicheStyles(rng);
  await publishDataset(out, async (draftPath) => {
    const movies = await progress.stage('Inventing movies', () => {
      const catalogue = createCatalogue(size.movies, nicheStyles, rng);
      writeCatalogue(draftPath, catalogue, rng);
      if (details)
        writeDetails(
          draftPath,
          catalogue,
          { users: size.users, today: today - (today % DAY) },
          new Rng(seed + 1),
        );
      return catalogue;
    });
    const ratingCounts = await progress.stage('Writing ratings and tags', (advance) => {
      const activity = planActivity(size, rng);
      return writeRatings(draftPath, { movies, nicheStyles, activity }, rng, advance);
    });
    await progress.stage('Writing the genome', (advance) => {
      const scored = chooseGenomeMovies(movies, ratingCounts, size.genomeMovies, rng);
      writeGenome(draftPath, scored, nicheStyles, rng, advance);
    });
  });
  return size;
}
