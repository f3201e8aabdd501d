import pLimit from 'p-limit';
import type { z } from 'zod';
import type { Catalogue } from '../../models/catalogue/catalogue.js';
import {
  MOVIE_FIELDS,
  mergedChange,
  type MovieChange,
  UNLISTED,
  withChange,
} from '../../models/catalogue/movie-fields.js';
import { canonicalId, type Id } from '../../models/ids.js';
import { QueryError } from '../../models/query-error.js';
import type { moviesRequest } from './schemas/catalogue.js';
import { movieEntries } from './new-entries.js';
import type { WriteSteps } from './write-steps.js';

type Request = z.output<typeof moviesRequest>;

/** So that two requests to one process cannot both find a movie new. */
const inTurn = pLimit(1);

/** Stores a batch of movies, unless it goes against what the catalogue holds now. */
export async function putMovies(
  catalogue: Catalogue,
  request: Request,
  steps: WriteSteps,
): Promise<void> {
  const entries = movieEntries(request);
  const dependsOnCatalogue = request.only || request.movies.some(({ addLabels }) => addLabels);
  if (!dependsOnCatalogue) return void (await steps.store(entries));
  await inTurn(async () => {
    await steps.catchUp();
    const conflict = conflictOf(catalogue, request);
    if (conflict && !(await steps.isRetry())) throw conflict;
    await steps.store(entries);
  });
}

function conflictOf(catalogue: Catalogue, { movies, only }: Request): QueryError | undefined {
  const earlier = new Map<Id, MovieChange>();
  for (const [at, given] of movies.entries()) {
    const id = canonicalId(given.movieId);
    const movie = catalogue.ids.indexOf(id) ?? -1;
    const exists = catalogue.isListed(movie) || earlier.has(id);
    if (only && exists !== (only === 'existing')) {
      const problem = `there is ${exists ? 'already a' : 'no'} movie ${JSON.stringify(id)}`;
      return new QueryError('conflict', `movies[${at}].movieId`, problem);
    }
    const change = mergedChange(earlier.get(id), given);
    earlier.set(id, change);
    if (!given.addLabels) continue;
    const { labels } = withChange(
      { ...UNLISTED, labels: catalogue.detail(movie, 'labels') },
      change,
    );
    if (MOVIE_FIELDS.labels.input.safeParse(labels).error) {
      const problem = `it would have ${labels.length} labels, which is too many`;
      return new QueryError('conflict', `movies[${at}].addLabels`, problem);
    }
  }
  return undefined;
}
