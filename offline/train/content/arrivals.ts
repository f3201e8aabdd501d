import { epochNow } from '../../../common/epoch-now.js';
import {
  cataloguePart,
  type TrainedCatalogue,
} from '../../../models/catalogue/trained-catalogue.js';
import { IdIndex } from '../../../models/ids.js';
import { ratingsPart, type TrainedRatings } from '../../../models/ratings/ratings.js';
import { DamagedModelError } from '../../../models/store/damaged-model-error.js';
import { loadParts } from '../../../models/store/load-model.js';
import type { ModelStore } from '../../../models/store/model-store.js';
import type { CatalogueData } from '../../datasets/training-data.js';

const NEEDED_FILES = /^(ratings\.msgpack|catalogue\.(msgpack|arrivals\.u32))$/;

/** When each movie came. The log says so for its own, and one in the files came with the first training that had it. */
export async function arrivalsOf(
  { movieIds, arrivals: logged }: CatalogueData,
  store: ModelStore,
): Promise<Uint32Array | undefined> {
  if (!(await store.hasModel())) return logged;
  const loaded = await loadParts(store, undefined, (file) => NEEDED_FILES.test(file)).catch(
    (error: unknown) => {
      if (!(error instanceof DamagedModelError)) throw error;
    },
  );
  if (!loaded) return logged;
  const { contents } = loaded.parts;
  const known = new IdIndex((contents[ratingsPart.name] as TrainedRatings).movieIds);
  const { arrivals } = (contents[cataloguePart.name] ?? {}) as Partial<TrainedCatalogue>;
  const earlier = movieIds.map((id) => known.indexOf(id));
  // Another data set is not all new releases.
  const now =
    2 * earlier.filter((movie) => movie === undefined).length < earlier.length ? epochNow() : 0;
  return Uint32Array.from(
    earlier,
    (movie, at) => logged?.[at] || (movie === undefined ? now : (arrivals?.[movie] ?? 0)),
  );
}
