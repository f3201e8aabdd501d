import type { Pause } from '../../common/map-in-turns.js';
import { apply, type EntrySink } from '../events/apply.js';
import { Cutoffs } from '../events/cutoffs.js';
import { isUserEvent, type LogEntry, type UserDigest } from '../events/entry.js';
import type { UserEvent } from '../events/event-fields.js';
import { UserDigests } from '../events/user-digests.js';
import { canonicalId, type Id, IdIndex } from '../ids.js';
import { DAY } from '../trend/trend.js';
import { armOf, type Experiment, type ExperimentEntry, Experiments } from './experiments.js';
import { RecentEvents } from './recent-events.js';
import { type ListSource, sourceOf } from './recommendation-id.js';
import { type Report, type Sitting, sittingsOf, withReport } from './sittings.js';
import { type SavedTakeUp, TakeUp } from './take-up.js';
import { type ExperimentResult, type SavedTrial, Trial } from './trial.js';

/** After this long without a report, a further one is of another viewing. */
const REMEMBERED = 90 * DAY;

interface Pair {
  readonly reports: readonly Report[];
  /** A play that was given up at once counts as a click, unless a click was sent too. */
  readonly isClicked: boolean;
}

/** All of a tally that compaction would lose. */
export interface SavedTally {
  readonly takeUp: SavedTakeUp;
  readonly trials: readonly (readonly [name: string, trial: SavedTrial])[];
  /** Only those that name a list. The log keeps enough of the others. */
  readonly pairs: readonly (readonly [userId: Id, movieId: Id, pair: Pair])[];
  readonly recent: readonly number[];
}

const NO_PAIR: Pair = { reports: [], isClicked: false };

const startsOf = (sittings: readonly Sitting[]): number[] =>
  sittings.flatMap(({ startedAt }) => startedAt ?? []);

/** What a log says of how its lists were taken up, and of its experiments. It needs no model. */
export class Tally implements EntrySink {
  readonly cutoffs = new Cutoffs();
  readonly experiments = new Experiments();
  takeUp = new TakeUp();
  /** Gets each event that has counted for a list. Of a viewing, that is one report. */
  onCounted: ((event: UserEvent, list: ListSource) => void) | undefined;
  private readonly trials = new Map<string, Trial>();
  private readonly pairs = new Map<Id, Map<Id, Pair>>();
  private recent = new RecentEvents();
  private readonly users = new IdIndex([]);
  private readonly digests = new UserDigests([this.users]);

  take(entry: LogEntry): void {
    apply(this, entry);
  }

  /** For an entry that the saved tally has counted. It only tells which viewings are known. */
  recall(entry: LogEntry, now: number): void {
    const isNeeded =
      entry.type === 'watch'
        ? entry.timestamp > now - REMEMBERED
        : !isUserEvent(entry) && entry.type !== 'enter';
    if (isNeeded) apply(this, entry);
  }

  /** Call it once all that it has counted is recalled. */
  restore({ takeUp, trials, pairs, recent }: SavedTally): void {
    [this.takeUp, this.recent] = [new TakeUp(takeUp), new RecentEvents(recent)];
    for (const [name, trial] of trials) {
      this.trials.set(name, new Trial(trial));
      for (const [userId] of trial.users) this.users.intern(userId);
    }
    for (const [userId, movieId, pair] of pairs) this.pairsOf(userId).set(movieId, pair);
  }

  saved(now: number): SavedTally {
    const isKept = ({ reports }: Pair): boolean =>
      reports.some(({ list }) => list) && reports[reports.length - 1].time > now - REMEMBERED;
    return {
      takeUp: this.takeUp.saved(now),
      trials: Array.from(this.trials, ([name, trial]) => [name, trial.saved()]),
      pairs: [...this.pairs].flatMap(([userId, own]) =>
        [...own].flatMap(([movieId, pair]) =>
          isKept(pair) ? [[userId, movieId, pair] as const] : [],
        ),
      ),
      recent: this.recent.saved(),
    };
  }

  resultOf(experiment: Experiment, pause?: Pause): Promise<ExperimentResult> {
    return (this.trials.get(experiment.name) ?? new Trial()).result(experiment, pause);
  }

  /** Latest first. */
  async results(pause?: Pause): Promise<ExperimentResult[]> {
    const results: ExperimentResult[] = [];
    for (const experiment of this.experiments.all.reverse())
      results.push(await this.resultOf(experiment, pause));
    return results;
  }

  /** For a person's export. */
  experimentsOf(id: Id): { name: string; arm: string; enteredAt: number; viewings: number }[] {
    return this.allTrials().flatMap(([trial, experiment]) => {
      const user = trial.users.get(canonicalId(id));
      return user
        ? { name: experiment.name, arm: experiment.arms[armOf(experiment, id)].name, ...user }
        : [];
    });
  }

  see(event: UserEvent): void {
    this.mark(event);
  }

  mark(event: UserEvent): void {
    const { type, recommendationId, timestamp: time, value: share = 1 } = event;
    const list = recommendationId === undefined ? undefined : sourceOf(recommendationId);
    if (type === 'watch')
      return this.change(event, (pair) => ({
        ...pair,
        reports: withReport(pair.reports, { time, share, list }),
      }));
    if (!list || !this.recent.isNew(event)) return;
    if (type === 'shown' || type === 'click')
      this.takeUp.add(time, list.placement, type === 'shown' ? type : 'clicks', 1);
    if (type === 'click') this.change(event, (pair) => ({ ...pair, isClicked: true }));
    this.onCounted?.(event, list);
  }

  measure(entry: ExperimentEntry): void {
    if (entry.type !== 'enter') return this.experiments.take(entry);
    const { userId, experiment: name, timestamp = 0 } = entry;
    const experiment = this.experiments.get(name);
    // A note may have been on its way while its user was erased.
    if (!experiment || this.cutoffs.isErased(userId, timestamp - 1)) return;
    const trial = this.trials.get(name) ?? new Trial();
    this.trials.set(name, trial);
    const starts = [...this.pairsOf(userId).values()].flatMap(({ reports }) =>
      startsOf(sittingsOf(reports)),
    );
    trial.enter(userId, timestamp, starts, experiment);
  }

  /** What was watched stays counted, whatever becomes of the movie. */
  isDeleted(): boolean {
    return false;
  }

  putMovie(): void {}

  deleteMovie(): void {}

  setLimits(): void {}

  forget(userId: Id, movieId: Id): void {
    this.pairs.get(userId)?.delete(movieId);
  }

  erase(userId: Id): void {
    this.pairs.delete(userId);
    for (const [trial, experiment] of this.allTrials()) trial.erase(userId, experiment);
  }

  eraseByDigest(digest: UserDigest): void {
    const userId = this.digests.find(digest);
    if (userId !== undefined) this.erase(userId);
  }

  /** Takes back what a pair has counted for, and counts it anew. So the order of its reports does not matter. */
  private change(event: UserEvent, changed: (pair: Pair) => Pair): void {
    const { userId, movieId } = event;
    const own = this.pairsOf(userId);
    const old = own.get(movieId) ?? NO_PAIR;
    const pair = changed(old);
    own.set(movieId, pair);
    const [before, after] = [this.count(old, -1), this.count(pair, 1)];
    for (const [trial, experiment] of this.allTrials())
      trial.recount(userId, startsOf(before), startsOf(after), experiment);
    const [known, led] = [before, after].map((sittings) =>
      sittings.flatMap(({ startedAt, list }) => (startedAt !== undefined && list) || []),
    );
    for (const list of led.slice(known.length)) this.onCounted?.(event, list);
  }

  private count({ reports, isClicked }: Pair, sign: number): Sitting[] {
    const sittings = sittingsOf(reports);
    for (const { time, startedAt, isFinished, list } of sittings) {
      if (!list || (startedAt === undefined && isClicked)) continue;
      this.takeUp.add(time, list.placement, startedAt === undefined ? 'clicks' : 'viewings', sign);
      if (isFinished) this.takeUp.add(time, list.placement, 'finished', sign);
    }
    return sittings;
  }

  private pairsOf(userId: Id): Map<Id, Pair> {
    let own = this.pairs.get(userId);
    if (!own) this.pairs.set(userId, (own = new Map<Id, Pair>()));
    this.users.intern(userId);
    return own;
  }

  private allTrials(): (readonly [Trial, Experiment])[] {
    return [...this.trials].flatMap(([name, trial]) => {
      const experiment = this.experiments.get(name);
      return experiment ? [[trial, experiment] as const] : [];
    });
  }
}
