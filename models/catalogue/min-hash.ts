// Stored buckets depend on everything here: to change it is to change the model format.
import { pooled } from '../../kernels/index.js';

/** Two sets of Jaccard index J share a band with probability 1 − (1 − J²)³², 0.9999 at 0.5. */
const BANDS = 32;
const ROWS_PER_BAND = 2;

/** Below this, banding would miss matches. */
export const LEAST_BANDED_JACCARD = 0.5;

/** MurmurHash3's finaliser. */
function mix(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return (h ^ (h >>> 16)) >>> 0;
}

function hashText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = mix(hash + text.charCodeAt(i));
  return hash;
}

export function keywordSet(keywords: readonly string[]): Set<string> {
  const set = new Set(keywords.map((keyword) => keyword.trim().toLowerCase()));
  set.delete('(no genres listed)');
  return set;
}

/** The set's bucket in each band. An empty set is in none. */
export function bucketKeys(keywords: ReadonlySet<string>): number[] {
  const hashes = [...keywords].map(hashText);
  if (hashes.length === 0) return [];
  return Array.from({ length: BANDS }, (_, band) => {
    let key = band;
    for (let row = 0; row < ROWS_PER_BAND; row++) {
      const salt = mix(band * ROWS_PER_BAND + row + 1);
      key = mix(key + hashes.reduce((least, hash) => Math.min(least, mix(hash ^ salt)), Infinity));
    }
    return key;
  });
}

export function jaccard(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const keyword of a) if (b.has(keyword)) shared++;
  return shared === 0 ? 0 : shared / (a.size + b.size - shared);
}

/** Gives `jaccard` from any one of these sets of small numbers to them all. Each call overwrites the last one's answer. */
export function jaccardsAmong(sets: readonly (readonly number[])[]): (at: number) => Float64Array {
  const holders: (number[] | undefined)[] = [];
  for (let at = 0; at < sets.length; at++)
    for (const member of sets[at]) (holders[member] ??= []).push(at);
  const shared = pooled(Float64Array, sets.length);
  return (own) => {
    shared.fill(0);
    for (const member of sets[own]) for (const at of holders[member] ?? []) shared[at]++;
    for (let at = 0; at < sets.length; at++)
      if (shared[at] > 0) shared[at] /= sets[own].length + sets[at].length - shared[at];
    return shared;
  };
}

export function keywordCosine(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const keyword of a) if (b.has(keyword)) shared++;
  return shared === 0 ? 0 : shared / Math.sqrt(a.size * b.size);
}
