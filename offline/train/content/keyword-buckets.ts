import { packRows } from '../../../models/arrays.js';
import type { KeywordBuckets } from '../../../models/catalogue/keyword-index.js';
import { bucketKeys, keywordSet } from '../../../models/catalogue/min-hash.js';
import type { TrainedCatalogue } from '../../../models/catalogue/trained-catalogue.js';

export function buildKeywordBuckets({ genreLists }: TrainedCatalogue): KeywordBuckets {
  const buckets = new Map<number, number[]>();
  genreLists.forEach((genres, list) => {
    for (const key of bucketKeys(keywordSet(genres))) {
      const bucket = buckets.get(key) ?? [];
      buckets.set(key, bucket);
      bucket.push(list);
    }
  });
  const sorted = [...buckets].sort(([a], [b]) => a - b);
  return {
    keys: Uint32Array.from(sorted, ([key]) => key),
    ...packRows(sorted.map(([, lists]) => lists)),
  };
}
