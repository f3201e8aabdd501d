import { z } from 'zod';
import { InputError } from '../common/input-error.js';
import { parseOptions } from '../common/parse-options.js';
import type { ListedMovie, Movie } from '../models/catalogue/catalogue.js';
import { readExport } from '../models/exports/read-export.js';
import type { Id } from '../models/ids.js';
import { type TopUsers, topUsersBatch } from '../models/queries/audience.js';
import { type MatchedHistory, matchHistory } from '../models/queries/history.js';
import { matchMovies, similarMovies } from '../models/queries/movies.js';
import {
  recommend,
  type Recommendation,
  recommendBatch,
  type RecommendQuery,
} from '../models/queries/recommend.js';
import { search, type SearchQuery, type SearchResult } from '../models/queries/search.js';
import { type UserExport, userExport } from '../models/queries/users.js';
import { storableId } from '../models/schemas.js';
import type { Manifest } from '../models/store/manifest.js';
import { eventEntries, movieEntries } from '../services/api/new-entries.js';
import { putMovies } from '../services/api/put-movies.js';
import { topUsersBatchRequest } from '../services/api/routes/audience.js';
import { similarRequest } from '../services/api/routes/movies.js';
import { matchRequest, moviesRequest } from '../services/api/schemas/catalogue.js';
import { idempotencyKey } from '../services/api/schemas/common.js';
import { eventsRequest } from '../services/api/schemas/events.js';
import {
  recommendBatchRequest,
  recommendRequest,
  searchRequest,
} from '../services/api/schemas/lists.js';
import { validated } from '../services/api/validate.js';
import type { NewEntry } from '../services/ratings/batch-text.js';
import { modelWithLog } from '../services/ratings/model-with-log.js';
import { logChoice } from './log-choice.js';

/** The body of `POST /recommend`. */
export type RecommendRequest = Partial<RecommendQuery>;

/** The body of `POST /search`. */
export type SearchRequest = Partial<SearchQuery> & Pick<SearchQuery, 'q'>;

const modelOptions = z.strictObject({
  ratingsLog: logChoice,
});

export type ModelOptions = z.input<typeof modelOptions>;

/** Each method checks and answers as the route of its name does. */
export interface Recommender {
  readonly manifest: Manifest;
  recommend(request?: RecommendRequest): Promise<Recommendation>;
  recommendBatch(request: {
    requests: readonly RecommendRequest[];
    distinct?: boolean;
  }): Promise<{ results: Recommendation[] }>;
  search(request: SearchRequest): Promise<SearchResult>;
  topUsersBatch(request: z.input<typeof topUsersBatchRequest>): Promise<{ results: TopUsers[] }>;
  similarMovies(
    movieId: Id,
    request?: {
      by?: z.input<typeof similarRequest>['by'];
      userId?: Id;
      n?: number;
      details?: boolean;
    },
  ): Promise<{ items: (ListedMovie & { similarity: number })[] }>;
  matchMovies(request: z.input<typeof matchRequest>): Promise<{ matches: (Movie | null)[] }>;
  /** Takes the bytes of the file. `encoding` is as `--encoding`. */
  readHistory(file: Uint8Array, options?: { encoding?: string }): Promise<MatchedHistory>;
  addEvents(
    request: z.input<typeof eventsRequest>,
    idempotencyKey?: string,
  ): Promise<{ accepted: number }>;
  putMovies(
    request: z.input<typeof moviesRequest>,
    idempotencyKey?: string,
  ): Promise<{ accepted: number }>;
  deleteMovie(movieId: Id): Promise<void>;
  forgetMovie(userId: Id, movieId: Id): Promise<void>;
  eraseUser(userId: Id): Promise<void>;
  exportUser(userId: Id): Promise<UserExport>;
  /** Closes the log. */
  close(): Promise<void>;
}

const ids = z.record(z.string(), storableId);

/** Loads a store's current version into memory. It follows the store's log, but not later versions. */
export async function openModel(store: string, options: ModelOptions = {}): Promise<Recommender> {
  const { ratingsLog } = parseOptions(modelOptions, options);
  const { model, live } = await modelWithLog(store, ratingsLog, { isFollowed: true });
  const read = async <T>(answer: () => Promise<T>): Promise<T> => {
    await live.catchUp();
    await model.liveContent?.settled();
    return answer();
  };
  const write = async (make: () => NewEntry[], key?: string): Promise<{ accepted: number }> => {
    const { log } = live.storeLog;
    if (!log || !ratingsLog)
      throw new InputError('This model is read-only. To change it, open it with a ratingsLog.');
    const entries = make();
    await log.append(
      entries,
      validated(z.object({ idempotencyKey }), { idempotencyKey: key }).idempotencyKey,
    );
    return { accepted: entries.length };
  };
  const remove = async (entry: NewEntry): Promise<void> => {
    validated(ids, entry);
    await write(() => [entry]);
    // Reading it back gives an erasure to the store.
    await live.catchUp();
  };
  return {
    manifest: model.manifest,
    recommend: (request = {}) => read(() => recommend(model, validated(recommendRequest, request))),
    recommendBatch: (request) =>
      read(() => recommendBatch(model, validated(recommendBatchRequest, request))),
    search: (request) => read(() => search(model, validated(searchRequest, request))),
    topUsersBatch: (request) =>
      read(() => topUsersBatch(model, validated(topUsersBatchRequest, request))),
    similarMovies: (movieId, request = {}) =>
      read(async () => {
        const query = validated(similarRequest, {
          ...request,
          userId: request.userId?.toString(),
        });
        return { items: await similarMovies(model, movieId, query) };
      }),
    matchMovies: (request) =>
      read(async () => ({
        matches: await matchMovies(model, validated(matchRequest, request).movies),
      })),
    readHistory: (file, { encoding } = {}) =>
      read(async () => {
        const { rows } = await readExport(Buffer.from(file), 'The history', encoding);
        return matchHistory(model, rows);
      }),
    addEvents: (request, key) =>
      write(() => eventEntries(validated(eventsRequest, request), model.ratings.scale), key),
    async putMovies(given, key) {
      const request = validated(moviesRequest, given);
      await putMovies(model.catalogue, request, {
        catchUp: () => live.catchUp(),
        isRetry: async () => (await live.storeLog.log?.hasKey(key)) ?? false,
        store: () => write(() => movieEntries(request), key),
      });
      return { accepted: request.movies.length };
    },
    deleteMovie: (movieId) => remove({ type: 'deleteMovie', movieId }),
    forgetMovie: (userId, movieId) => remove({ type: 'forget', userId, movieId }),
    eraseUser: (userId) => remove({ type: 'erase', userId }),
    exportUser: (userId) =>
      read(async () => userExport(model, userId, await live.entriesOf(userId))),
    async close() {
      model.close();
      await live.storeLog.close();
    },
  };
}
