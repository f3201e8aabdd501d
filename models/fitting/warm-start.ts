import { alignedFloats, NO_INDEX } from '../../kernels/index.js';
import type { Graph } from '../audience/graph.js';
import { compareIds, type Id } from '../ids.js';
import { type RatingFrame, ratingsPart } from '../ratings/ratings.js';
import type { Manifest } from '../store/manifest.js';
import type { Part, SavedParts } from '../store/part.js';

interface Earlier {
  readonly manifest: Manifest;
  readonly parts: SavedParts;
  readonly graphs: readonly (Graph | undefined)[];
}

/** For each of the later ids, its place among the earlier. Both are sorted. */
function placesAmong(earlier: readonly Id[], later: readonly Id[]): (number | undefined)[] {
  let at = 0;
  return later.map((id) => {
    while (at < earlier.length && compareIds(earlier[at], id) < 0) at++;
    return earlier[at] === id ? at : undefined;
  });
}

function reordered(
  rows: Float32Array,
  width: number,
  places: readonly (number | undefined)[],
): Float32Array {
  const moved = alignedFloats(places.length * width);
  places.forEach((from, to) => {
    for (let k = 0; from !== undefined && k < width; k++)
      moved[to * width + k] = rows[from * width + k];
  });
  return moved;
}

/** An earlier model of much the same data, as a fit sees it. */
export class WarmStart {
  readonly settings: Manifest['settings'];
  /** Only the log has changed the data, and by little, so a fit may keep what that has hardly touched. */
  readonly isIncremental: boolean;
  /** Nor was anything erased or forgotten, so a user's earlier factors hold nothing that must go. */
  readonly hasLostNothing: boolean;
  /** The catalogue and the tag vectors are the earlier model's too, and so is all that follows from them alone. */
  readonly hasSameMovies: boolean;
  /** For each movie of the new data, its index in the earlier model. */
  readonly earlierMovies: readonly (number | undefined)[];
  readonly earlierUsers: readonly (number | undefined)[];
  /** The other way round, with `NO_INDEX` for a movie that is gone. */
  readonly laterMovies: Uint32Array;
  /** Of users and of movies. */
  readonly graphs: Earlier['graphs'];
  /** For each group of figures that was carried over, the version that measured it, as `ndcgMeasuredIn`. */
  readonly measuredIn: Record<string, string> = {};

  constructor(
    private readonly earlier: Earlier,
    { userIds, movieIds }: RatingFrame,
    { isIncremental = false, hasLostNothing = false, hasSameMovies = false } = {},
  ) {
    const before = earlier.parts.contents[ratingsPart.name] as RatingFrame;
    this.isIncremental = isIncremental;
    this.hasLostNothing = isIncremental && hasLostNothing;
    this.hasSameMovies = isIncremental && hasSameMovies;
    this.settings = earlier.manifest.settings;
    this.graphs = earlier.graphs;
    this.earlierMovies = placesAmong(before.movieIds, movieIds);
    this.earlierUsers = placesAmong(before.userIds, userIds);
    this.laterMovies = Uint32Array.from(
      placesAmong(movieIds, before.movieIds),
      (movie) => movie ?? NO_INDEX,
    );
  }

  /** Undefined if the earlier model lacks the part, or has another version of it. */
  open<Stored>(part: Part<Stored>): Stored | undefined {
    const { parts } = this.earlier;
    return parts.versionOf(part) === part.version ? parts.open(part) : undefined;
  }

  /** An earlier row for each movie, in the new order. A new movie has zeros. */
  byMovie(rows: Float32Array, width: number): Float32Array {
    return reordered(rows, width, this.earlierMovies);
  }

  byUser(rows: Float32Array, width: number): Float32Array {
    return reordered(rows, width, this.earlierUsers);
  }

  /** What was measured when the settings that are kept were chosen. */
  qualityOf(...names: string[]): Record<string, number> {
    const { quality } = this.earlier.manifest;
    if (names[0] in quality) this.carryOver(names[0]);
    return Object.fromEntries(Object.entries(quality).filter(([name]) => names.includes(name)));
  }

  carryOver(name: string): void {
    const key = `${name}MeasuredIn`;
    this.measuredIn[key] = String(this.settings[key] ?? this.earlier.manifest.version);
  }
}
