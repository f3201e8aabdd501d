import { type Progress, silentProgress } from '../../common/progress.js';
import { planActivity } from './activity.js';
import { createCatalogue } from './catalogue.js';
import { type DatasetSize, datasetSize } from './dataset-size.js';
import { Dice } from './dice.js';
import { publishDataset } from './output-folder.js';
import { createNicheStyles } from './style.js';
import { writeCatalogue } from './write-catalogue.js';
import { chooseGenomeMovies, writeGenome } from './write-genome.js';
import { writeRatings } from './write-ratings.js';

export interface GenerateOptions {
  /** A new or empty folder, or one that holds generated data, which is replaced. */
  readonly out: string;
  /** 1, the default, has ml-latest's size and skew. */
  readonly scale?: number;
  /** The same seed and scale give the same bytes. */
  readonly seed?: number;
  readonly progress?: Progress;
}

/**
 * Writes a made-up data set in the MovieLens CSV layout. Movies and users share a hidden space of
 * styles, which decides what users watch, how they rate it, and what the genome says of it.
 */
export async function generateDataset({
  out,
  scale = 1,
  seed = 1,
  progress = silentProgress,
}: GenerateOptions): Promise<DatasetSize> {
  const size = datasetSize(scale);
  const dice = new Dice(seed);
  const nicheStyles = createNicheStyles(dice);
  await publishDataset(out, async (draftPath) => {
    const movies = await progress.stage('Inventing movies', () => {
      const catalogue = createCatalogue(size.movies, nicheStyles, dice);
      writeCatalogue(draftPath, catalogue, dice);
      return catalogue;
    });
    const ratingCounts = await progress.stage('Writing ratings and tags', (advance) => {
      const activity = planActivity(size, dice);
      return writeRatings(draftPath, { movies, nicheStyles, activity }, dice, advance);
    });
    await progress.stage('Writing the genome', (advance) => {
      const scored = chooseGenomeMovies(movies, ratingCounts, size.genomeMovies, dice);
      writeGenome(draftPath, scored, nicheStyles, dice, advance);
    });
  });
  return size;
}
