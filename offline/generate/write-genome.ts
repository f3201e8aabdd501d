import type { Movie } from './catalogue.js';
import { type DraftPath, writeDraft } from './dataset-files.js';
import type { Dice } from './dice.js';
import { genomeScorer } from './genome.js';
import type { Style } from './style.js';
import { GENOME_TAGS } from './vocabulary.js';

/** Mostly the most rated movies, with a few well known ones missing. In order of id. */
export function chooseGenomeMovies(
  movies: readonly Movie[],
  ratingCounts: Uint32Array,
  count: number,
  dice: Dice,
): Movie[] {
  return movies
    .map((movie) => {
      const luck = dice.chance(0.01) ? 0 : dice.logNormal(0.5);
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
  dice: Dice,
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
  const score = genomeScorer(nicheStyles, dice);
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
