import type { Movie } from '../movies/catalogue.js';
import { type DraftPath, writeDraft } from './dataset-files.js';
import type { Rng } from '../rng.js';
import { genomeScorer } from '../movies/genome.js';
import type { Style } from '../styles/style.js';
import { GENOME_TAGS } from '../styles/vocabulary.js';

/** Mostly the most rated movies, with a few well known ones missing. In order of id. */
export function chooseGenomeMovies(
  movies: readonly Movie[],
  ratingCounts: Uint32Array,
  count: number,
  rng: Rng,
): Movie[] {
  return movies
    .map((movie) => {
      const luck = rng.chance(0.01) ? 0 : rng.logNormal(0.5);
      return { movie, claim: ratingCounts[movie.index] * luck };
    })
    .sort((a, b) => b.claim - a.claim)
    .slice(0, count)
    .map(({ movie }) => movie)
    .sort((a, b) => a.id - b.id);
}

/** Writes genome-tags.csv, and a whole row of genome-scores.csv for each movie. */
export function writeGenome(
  draftPath: DraftPath,
  movies: readonly Movie[],
  nicheStyles: readonly Style[],
  rng: Rng,
  advance: (share: number) => void,
): void {
  writeDraft(draftPath, 'genome-tags.csv', (csv) => {
    GENOME_TAGS.forEach(({ name }, column) =>
      csv
        .integer(column + 1)
        .text(name)
        .endRow(),
    );
  });
  const score = genomeScorer(nicheStyles, rng);
  writeDraft(draftPath, 'genome-scores.csv', (csv) => {
    movies.forEach((movie, position) => {
      score(movie).forEach((relevance, column) => {
        csv
          .integer(movie.id)
          .integer(column + 1)
          .decimal(relevance, 5)
          .endRow();
      });
      advance(position / movies.length);
    });
  });
}
