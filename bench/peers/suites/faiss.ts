import { z } from 'zod';
import { denseRow, dot, range } from '../../../models/arrays.js';
import { bestScores } from '../../../models/best-scores.js';
import type { Model } from '../../../models/model.js';
import { topUsers, topUsersBatch } from '../../../models/queries/audience.js';
import { profilesPart } from '../../../models/audience/live-profiles.js';
import { loadModel } from '../../../models/store/load-model.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { drawSample, seededRandom } from '../../../common/random.js';
import { type Figure, median, secondsOf } from '../../support/figures.js';
import { trainedStore } from '../../support/workspace.js';
import { SETTINGS } from '../support/contest.js';
import { Exchange } from '../support/exchange.js';

const QUERIES = 200;
const COUNT = 10;
/** A graph of every user would take longer to build than the rest of the suite. */
const HNSW_USERS = 30_000;
const HNSW = { links: 32, efConstruction: 100, efSearch: [64, 512] };

const reportSchema = z.object({
  flat: z.object({
    singleSeconds: z.number(),
    shardedSeconds: z.number(),
    batchSeconds: z.number(),
    bytes: z.number(),
  }),
  hnsw: z.object({ buildSeconds: z.number(), searchSeconds: z.array(z.number()) }),
});

/** Directions that are like a movie's but in no table: each lies midway between two movies. */
function newTagVectors({ tagVectors }: Model): Float64Array[] {
  const random = seededRandom(SETTINGS.seed);
  const anyMovie = (): Float64Array =>
    tagVectors.rowDirection(Math.floor(random() * tagVectors.trained.movies.length));
  return Array.from({ length: QUERIES }, () => {
    const other = anyMovie();
    const sum = anyMovie().map((value, tag) => value + other[tag]);
    const length = Math.sqrt(dot(sum, sum));
    return sum.map((value) => value / length);
  });
}

/** Through the query that the route calls, from tag names to user ids. */
async function usherSeconds(
  model: Model,
  vectors: readonly Float64Array[],
): Promise<[single: number, inBatch: number]> {
  const requests = vectors.map((vector) => ({
    tags: Object.fromEntries(model.tagVectors.trained.tags.map((tag, i) => [tag, vector[i]])),
    ...{ k: COUNT, minLikes: 1, excludeRated: false },
  }));
  const seconds: number[] = [];
  for (const query of requests) seconds.push(await secondsOf(() => topUsers(model, query)));
  return [
    median(seconds),
    (await secondsOf(() => topUsersBatch(model, { requests }))) / requests.length,
  ];
}

/** The share of Usher's exact top 10 `among` those users that was found. A tie counts. */
async function recallOf(
  found: Uint32Array,
  among: Uint32Array,
  model: Model,
  queries: readonly Float64Array[],
): Promise<number> {
  let hits = 0;
  for (const [i, direction] of queries.entries()) {
    const exact = await model.require('audience').scan({ direction }, (all) => all.slice());
    const scores = new Float64Array(among.length).map((_, place) => exact[among[place]]);
    const least = bestScores(scores, COUNT, -Infinity)[COUNT - 1].score - 1e-6;
    hits += denseRow(found, COUNT, i).filter((user) => exact[user] >= least).length;
  }
  return hits / found.length;
}

/** The top users for a new tag vector, against faiss over dense profiles. */
export async function* faiss(scale: number): AsyncIterable<Figure> {
  const { threads, seed } = SETTINGS;
  const model = await loadModel(new ModelStore(await trainedStore(scale)), { threads });
  const { vectors } = model.tagVectors.trained;
  const { offsets, columns, norms } = profilesPart.schema.parse(model.parts.contents.profiles);
  const users = range(norms.length).filter((user) => norms[user] > 0);
  const sample = drawSample(users.slice(), HNSW_USERS, seededRandom(seed));
  const queries = newTagVectors(model);

  const [seconds, batchSeconds] = await usherSeconds(model, queries);
  // With a byte for each entry of the coarse copy of the vectors.
  const bytes = [vectors, offsets, columns, norms].reduce(
    (sum, a) => sum + a.byteLength,
    vectors.length,
  );
  using exchange = new Exchange({
    vectors,
    users,
    sample,
    'likes.offsets': offsets,
    'likes.columns': columns,
    queries: Float32Array.from(queries.flatMap((query) => [...query])),
  });
  const { flat, hnsw } = await exchange.run(
    'faiss_search.py',
    { ...HNSW, threads, count: COUNT, width: model.tagVectors.width },
    reportSchema,
  );

  const time = (measure: string, value: number): Figure => ({
    measure,
    value: 1000 * value,
    unit: 'ms',
  });
  yield time(`faiss flat, ${users.length} profiles: one query`, flat.singleSeconds);
  yield time('faiss flat, a shard per thread: one query', flat.shardedSeconds);
  yield time(`faiss flat: per query, in a batch of ${QUERIES}`, flat.batchSeconds);
  yield time('Usher: one query', seconds);
  yield time('Usher: per query, in that batch', batchSeconds);
  yield {
    measure: "Usher's speed for the batch, against faiss flat",
    value: flat.batchSeconds / batchSeconds,
    unit: '×',
    atLeast: 2,
  };
  yield {
    measure: "Usher's speed for one query, against the faster flat index",
    value: Math.min(flat.singleSeconds, flat.shardedSeconds) / seconds,
    unit: '×',
    atLeast: 3,
  };
  yield { measure: 'faiss flat: memory', value: flat.bytes / 1e6, unit: 'MB' };
  yield {
    measure: 'Usher: memory of tag vectors, likes and norms',
    value: bytes / 1e6,
    unit: 'MB',
  };
  yield {
    measure: "Usher's share of that memory",
    value: bytes / flat.bytes,
    unit: '',
    atMost: 0.1,
  };
  yield {
    measure: 'faiss flat: agreement with Usher on the top 10',
    value: await recallOf(exchange.indexes('flat'), users, model, queries),
    unit: '',
    atLeast: 1,
  };

  yield {
    measure: `faiss HNSW, ${sample.length} profiles: build`,
    value: hnsw.buildSeconds,
    unit: 's',
  };
  for (const [i, ef] of HNSW.efSearch.entries()) {
    yield time(`faiss HNSW, ef ${ef}: one query`, hnsw.searchSeconds[i]);
    yield {
      measure: `faiss HNSW, ef ${ef}: of the true top 10`,
      value: await recallOf(exchange.indexes(`hnsw-${ef}`), sample, model, queries),
      unit: '',
    };
  }
}
