import type { Movie } from '../movies/catalogue.js';
import { type DraftPath, writeDraft } from './dataset-files.js';
import type { Rng } from '../rng.js';

/** Writes movies.csv and links.csv. The links are as made up as the movies. */
export function writeCatalogue(draftPath: DraftPath, movies: readonly Movie[], rng: Rng): void {
  writeDraft(draftPath, 'movies.csv', (csv) => {
    for (const { id, title, premise } of movies) {
      csv
        .integer(id)
        .text(title)
        .text(premise.genres.join('|') || '(no genres listed)')
        .endRow();
    }
  });
  writeDraft(draftPath, 'links.csv', (csv) => {
    let imdbId = 10_000;
    let tmdbId = 0;
    for (const { id } of movies) {
      imdbId += 1 + rng.below(200);
      tmdbId += 1 + rng.below(20);
      csv.integer(id).text(String(imdbId).padStart(7, '0'));
      csv.text(rng.chance(0.002) ? '' : String(tmdbId)).endRow();
    }
  });
}
