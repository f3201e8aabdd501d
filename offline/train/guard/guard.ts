import { HeldBackError } from '../../../common/held-back-error.js';
import type { Progress } from '../../../common/progress.js';
import { findSorted } from '../../../models/arrays.js';
import type { TrainedCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import type { Hidden } from '../../../models/fitting/events.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { type History, subsetOf } from '../../../models/ratings/history.js';
import { seenCountsOf } from '../../../models/ratings/ratings.js';
import { Recommender } from '../../../models/recommender.js';
import { DamagedModelError } from '../../../models/store/damaged-model-error.js';
import { isNeededForLists, type LoadedParts, loadParts } from '../../../models/store/load-model.js';
import type { ModelStore } from '../../../models/store/model-store.js';
import { refitOutdated } from '../../../models/store/refit.js';
import { compareData, type DataComparison, type TestCase, reservedBy } from './compare-data.js';
import { countsLeftBy, type LogLosses } from './counts-left.js';

/** The share by which a count may fall, and the share of the current model's events that may be missing. */
const MAX_LOSS = 0.05;
/** A fall of up to this many is always allowed, however small the data. */
const IGNORED_LOSS = 3;
/** The share of the earlier ratings that may have changed their value. */
const MAX_RERATED = 0.2;
const LIST_LENGTH = 10;
/** With fewer test users, a difference in accuracy is only noise. */
const MIN_TEST_USERS = 20;
/** A model is clearly worse if it has under this share of the current nDCG, and is so many standard errors below it. */
const CLEARLY_WORSE = { share: 0.8, standardErrors: 3 };

interface NewData {
  readonly engine: FitEngine;
  readonly catalogue: TrainedCatalogue;
  readonly tagVectorCount: number;
  readonly log: LogLosses;
}

const counted = (count: number): string => count.toLocaleString('en-US');
const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** Compares a new model with the store's current one. */
export class Guard {
  private comparison: DataComparison | undefined;

  private constructor(
    private readonly store: ModelStore,
    private readonly version: string,
    private readonly progress: Progress,
    private readonly loaded?: LoadedParts,
  ) {}

  /** Undefined where the store has no model yet. `loaded` spares a second copy of one that is in memory. */
  static async of(
    store: ModelStore,
    progress: Progress,
    loaded?: LoadedParts,
  ): Promise<Guard | undefined> {
    return (await store.hasModel())
      ? new Guard(store, await store.currentVersion(), progress, loaded)
      : undefined;
  }

  /** Runs before the fits. Throws if much data is missing, and otherwise returns the events to hold out for `checkAccuracy`. */
  async checkCounts(
    { engine, catalogue, tagVectorCount, log }: NewData,
    seed: number,
  ): Promise<Hidden> {
    const current = await this.current();
    if (!current) return new Map();
    // What the log has taken away is no loss, or the guard would keep an erased user in the model.
    const episodes = catalogue.columns.seriesId.flatMap((seriesId, movie) =>
      seriesId === null ? [] : { movieId: engine.ratings.movieIds[movie], seriesId },
    );
    const before = countsLeftBy(log, current, episodes);
    const { kept, rerated, cases } = (this.comparison = await compareData(
      engine,
      current.ratings,
      seed,
    ));
    const now = engine.ratings;
    const counts = {
      events: [before.events, now.columns.length],
      users: [before.users, now.userIds.length],
      'movies with events': [before.seenMovies, seenCountsOf(now).filter(Boolean).length],
      'movies with titles': [before.titles, catalogue.columns.title.filter(Boolean).length],
      'movies with descriptions or people': [before.described, catalogue.described.length],
      'movies with tag vectors': [before.tagVectors, tagVectorCount],
    };
    const hasFallen = (from: number, to: number): boolean =>
      from - to > Math.max(MAX_LOSS * from, IGNORED_LOSS);
    const faults = Object.entries(counts)
      .filter(([, [from, to]]) => hasFallen(from, to))
      .map(([name, [from, to]]) => `its ${name} fell from ${counted(from)} to ${counted(to)}`);
    if (faults.length === 0 && hasFallen(before.events, kept))
      faults.push(
        `${percent(1 - kept / before.events)} of the earlier events are gone, as if ids had changed`,
      );
    if (rerated > Math.max(MAX_RERATED * kept, IGNORED_LOSS))
      faults.push(
        `${percent(rerated / kept)} of the earlier events have other stars, as if the values were read in another way`,
      );
    if (faults.length > 0) await this.holdBack(faults);
    return cases.length >= MIN_TEST_USERS ? reservedBy(cases) : new Map();
  }

  /** Throws if the new model's lists are clearly worse. Otherwise returns the nDCG of both models. */
  async checkAccuracy(
    makeCandidate: (cases: readonly TestCase[]) => Recommender,
  ): Promise<Record<string, number>> {
    if (!this.comparison) return {};
    const { cases, earlierMovies } = this.comparison;
    const candidate = cases.length >= MIN_TEST_USERS ? makeCandidate(cases) : undefined;
    const current =
      candidate?.scorers.get().algorithm.honoursReserved &&
      (await this.current({ needsRanker: true }));
    if (!candidate || !current) return {};
    const inCurrentIndexes = ({ history, heldOut, now }: TestCase): Query => {
      const known = subsetOf(history, (at) => earlierMovies[history.movies[at]] !== undefined);
      const renumbered = (movies: Uint32Array): Uint32Array =>
        Uint32Array.from(Array.from(movies).flatMap((movie) => earlierMovies[movie] ?? []));
      return {
        history: { ...known, movies: renumbered(known.movies) },
        heldOut: renumbered(heldOut),
        now,
      };
    };
    const pairs: [number, number][] = [];
    for (const one of cases)
      pairs.push([
        await ndcgOf(candidate, one, one.heldOut.length),
        await ndcgOf(current, inCurrentIndexes(one), one.heldOut.length),
      ]);
    const meanOf = (value: (pair: [number, number]) => number): number =>
      pairs.reduce((sum, pair) => sum + value(pair), 0) / pairs.length;
    const [guardNdcg, guardNdcgBefore] = [meanOf(([newer]) => newer), meanOf(([, older]) => older)];
    const loss = guardNdcgBefore - guardNdcg;
    const standardError = Math.sqrt(
      meanOf(([newer, older]) => (older - newer - loss) ** 2) / (pairs.length - 1),
    );
    if (
      guardNdcg < CLEARLY_WORSE.share * guardNdcgBefore &&
      loss > CLEARLY_WORSE.standardErrors * standardError
    ) {
      await this.holdBack([
        `its nDCG@10 on the latest events of ${counted(pairs.length)} users fell from ${guardNdcgBefore.toFixed(3)} to ${guardNdcg.toFixed(3)}`,
      ]);
    }
    return { guardNdcg, guardNdcgBefore };
  }

  /** The current model. It is loaded anew for each check, so that it takes no memory during the fits. */
  private async current({ needsRanker = false } = {}): Promise<Recommender | undefined> {
    try {
      const stored =
        this.loaded?.manifest.version === this.version
          ? this.loaded
          : await loadParts(this.store, this.version, isNeededForLists);
      const warn = (message: string): void => this.progress.warn(message);
      const { parts } = needsRanker ? await refitOutdated(this.store, stored, { warn }) : stored;
      return new Recommender(parts, 1);
    } catch (error) {
      // A ranker that cannot be fitted anew must not keep a new one from being published.
      if (!(error instanceof DamagedModelError) && !needsRanker) throw error;
      this.progress.warn(`${(error as Error).message}. The guard has nothing to compare with.`);
      return undefined;
    }
  }

  private async holdBack(faults: readonly string[]): Promise<never> {
    const why = `The guard held back a new model. Against ${this.version}, ${new Intl.ListFormat('en').format(faults)}.`;
    await this.store.noteHeldBack(why).catch(({ message }: Error) => this.progress.warn(message));
    throw new HeldBackError(
      `${why} Check the data. If the change is meant, train once with --no-guard.`,
    );
  }
}

interface Query {
  readonly history: History;
  readonly heldOut: Uint32Array;
  readonly now: number | undefined;
}

async function ndcgOf(
  { scorers }: Recommender,
  { history, heldOut, now }: Query,
  relevantCount: number,
): Promise<number> {
  const { movies } = await scorers.recommend(scorers.get().algorithm.name, history, {
    count: LIST_LENGTH,
    now,
  });
  let [dcg, idealDcg] = [0, 0];
  for (let place = 0; place < LIST_LENGTH; place++) {
    if (place < relevantCount) idealDcg += 1 / Math.log2(place + 2);
    if (place < movies.length && findSorted(heldOut, movies[place].index) >= 0)
      dcg += 1 / Math.log2(place + 2);
  }
  return dcg / idealDcg;
}
