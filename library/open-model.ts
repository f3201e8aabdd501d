import {
  type Recommendation,
  recommend,
  type RecommendQuery,
} from '../models/queries/recommend.js';
import { loadModel } from '../models/store/load-model.js';
import type { Manifest } from '../models/store/manifest.js';
import { ModelStore } from '../models/store/model-store.js';
import { recommendRequest } from '../services/api/routes/recommendations.js';
import { validated } from '../services/api/validate.js';

/** The body of `POST /recommend`. */
export type RecommendRequest = Partial<RecommendQuery>;

export interface Recommender {
  readonly manifest: Manifest;
  /** Checks and answers as `POST /recommend` does. */
  recommend(request?: RecommendRequest): Promise<Recommendation>;
}

/** Loads a store's current version into memory. It follows neither later versions nor a ratings log. */
export async function openModel(store: string): Promise<Recommender> {
  const model = await loadModel(new ModelStore(store));
  return {
    manifest: model.manifest,
    recommend: async (request = {}) => recommend(model, validated(recommendRequest, request)),
  };
}
