import { dotRows, shortlist } from '../../../../kernels/index.js';
import { dot, resized, withRoom } from '../../../arrays.js';
import { bestScores, type Scored } from '../../../best-scores.js';
import type { LoadContext } from '../../algorithm.js';
import type { ListRequest } from '../../scorer.js';
import { type Candidates, CANDIDATES, EMBEDDING_SHARE } from '../candidates.js';
import type { Sources } from '../part.js';
import type { Newcomers } from './newcomers.js';
import type { Relatives } from './relatives.js';

/** At most this many newcomers stand among the candidates. */
const SHORTLIST = 10;
/** One that nobody has seen stands no higher than this, and each further one this much lower. */
const FIRST_PLACE = 8;
const SPACING = 5;
/** A movie has a heat of 1 when it is as popular as the movie in this place. */
const HOT_PLACE = 50;
const MOST_HEAT = 3;
const APPEAL_OF_HEAT = 0.15;
/** A table of this size rules out most movies before they are searched for. */
const HASHES = 4096;

/** Scored candidates. */
export interface Blended {
  readonly movies: Uint32Array;
  readonly logits: Float32Array;
}

export interface Placement {
  /** The newcomers that have earned a place among the candidates, each with its logit. */
  readonly placed: readonly Scored[];
  /** The best of the newcomers that are not listed. */
  readonly others: (count: number, listed: Uint32Array, allowed?: Uint8Array) => Scored[];
}

/** The candidates, and the placed newcomers that pass. */
export function withPlaced(blended: Blended, { placed }: Placement, allowed?: Uint8Array): Blended {
  let size = blended.movies.length;
  const movies = resized(blended.movies, size + placed.length);
  const logits = resized(blended.logits, size + placed.length);
  for (const { index, score } of placed) {
    if (allowed && !allowed[index]) continue;
    const own = blended.movies.indexOf(index);
    if (own >= 0) logits[own] = Math.max(logits[own], score);
    else [movies[size], logits[size++]] = [index, score];
  }
  return { movies: movies.subarray(0, size), logits: logits.subarray(0, size) };
}

/**
 * The blend would put a movie without events last, and so it would never get any. Instead, a
 * newcomer that suits someone better than most of their candidates do is given a place among those.
 */
export class Placing {
  private readonly hotCount: number;
  private readonly hashed = new Uint8Array(HASHES);
  private room = new Float32Array();

  constructor(
    private readonly newcomers: Newcomers,
    private readonly relatives: Relatives,
    private readonly candidates: Candidates,
    private readonly sources: Sources,
    private readonly context: LoadContext,
  ) {
    this.hotCount = bestScores(sources.counts, HOT_PLACE, 0).at(-1)?.score ?? 1;
  }

  /** What it gives holds until the next call. */
  among(
    blended: Blended,
    { allowed, excluded }: Pick<ListRequest, 'allowed'> & { excluded: Uint32Array },
  ): Placement {
    const { newcomers } = this;
    const query = this.candidates.contentQuery();
    const [all, heats] = [newcomers.movies, this.heats()];
    const appeals = (this.room = withRoom(this.room, all.length)).subarray(0, all.length);
    newcomers.writeRoughFits(query, appeals);
    for (let j = 0; j < excluded.length; j++)
      if (newcomers.has(excluded[j])) appeals[newcomers.placeOf(excluded[j])] = -Infinity;
    const [weight, most] = [APPEAL_OF_HEAT * heats.scale, APPEAL_OF_HEAT * MOST_HEAT];
    const best = shortlist(
      { movies: all, bonuses: heats.scores, allowed, weight, most, scores: appeals },
      SHORTLIST,
    );

    let rising: Float32Array | undefined;
    const closenessOf = this.closenessTo(blended);
    const theirFits =
      query && this.sources.content && dotRows(this.sources.content.vectors, query, blended.movies);
    const placed: Scored[] = [];
    for (const at of blended.movies.length > 0 ? best : []) {
      const { movies: kin, trust } = this.relatives.byViewers(all[at]);
      const byContent = theirFits
        ? shareAbove(theirFits, dot(newcomers.featuresOf(all[at]), query))
        : 0.5;
      const share = (1 - trust) * byContent + trust * (1 - closenessOf(kin));
      if (share >= 0.5) continue;
      const place =
        (FIRST_PLACE + SPACING * placed.length + CANDIDATES * share) / (1 + heatOf(heats, all[at]));
      rising ??= blended.logits.toSorted();
      const score = logitAt(rising, (place * rising.length) / CANDIDATES);
      placed.push({ index: all[at], score });
    }
    const others: Placement['others'] = (count, listed, part) => {
      // Those that training knew are among the sources' rest.
      const isLeft = (at: number): boolean =>
        all[at] >= this.sources.counts.length &&
        (!part || part[all[at]] > 0) &&
        !listed.includes(all[at]);
      return bestScores(appeals, count, -Infinity, isLeft).map(({ index, score }) => ({
        index: all[index],
        score: EMBEDDING_SHARE * score,
      }));
    };
    return { placed, others };
  }

  /** From 0 to 1: whether this person has enjoyed these movies, or is about to be offered them. */
  private closenessTo({ movies, logits }: Blended): (kin: readonly Scored[]) => number {
    const { history, pulls } = this.candidates.weighed;
    const mayBeNear = this.hashed.fill(0);
    for (const some of [history, movies])
      for (let at = 0; at < some.length; at++) mayBeNear[some[at] % HASHES] = 1;
    const closenessOf = (movie: number): number => {
      const had = history.indexOf(movie);
      if (had >= 0) return Math.min(pulls[had], 1);
      const offered = movies.indexOf(movie);
      return offered >= 0 ? 1 - shareAbove(logits, logits[offered]) : 0;
    };
    return (kin) => {
      let [sum, total] = [0, 0];
      for (const { index, score } of kin) {
        if (mayBeNear[index % HASHES]) sum += score * closenessOf(index);
        total += score;
      }
      return sum && sum / total;
    };
  }

  private heats(): Heats {
    const { trend, ratings } = this.context;
    const scores = trend?.scores ?? ratings.seenCounts;
    const hot = trend
      ? scores[trend.leaders[Math.min(HOT_PLACE, trend.leaders.length) - 1]]
      : this.hotCount;
    return { scores, scale: hot >= 0 ? 1 / Math.max(hot, 1e-30) : 0 };
  }
}

interface Heats {
  readonly scores: Float64Array;
  /** Turns a score into a heat. */
  readonly scale: number;
}

function heatOf({ scores, scale }: Heats, movie: number): number {
  return movie < scores.length ? Math.min(scores[movie] * scale, MOST_HEAT) : 0;
}

function shareAbove(values: Float32Array | Float64Array, least: number): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) count += Number(values[at] > least);
  return count / values.length;
}

/** Between those of the two nearest places, counted from the best. */
function logitAt(rising: Float32Array, place: number): number {
  const at = Math.max(rising.length - 1 - place, 0);
  const [low, high] = [rising[Math.floor(at)], rising[Math.ceil(at)]];
  return low + (high - low) * (at % 1);
}
