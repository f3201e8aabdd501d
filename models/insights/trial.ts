import type { Id } from '../ids.js';
import { armOf, type Experiment } from './experiments.js';
import { type ArmVerdict, judge, type Moments } from './verdicts.js';
import { mapInTurns, type Pause } from '../../common/map-in-turns.js';

export interface SavedTrial {
  readonly users: readonly (readonly [userId: Id, enteredAt: number, viewings: number])[];
  /** By arm: the users who were erased, who still count but have no id. */
  readonly erased: readonly Moments[];
}

export interface ExperimentResult extends Omit<Experiment, 'arms'> {
  readonly state: 'running' | 'ended';
  readonly unbalanced: boolean;
  readonly arms: readonly (Experiment['arms'][number] & ArmVerdict)[];
}

const NOBODY: Moments = { users: 0, sum: 0, squares: 0 };

function withUser({ users, sum, squares }: Moments = NOBODY, viewings: number): Moments {
  return { users: users + 1, sum: sum + viewings, squares: squares + viewings ** 2 };
}

/** The users of one experiment, and how many viewings each has begun since entering it. */
export class Trial {
  readonly users = new Map<Id, { enteredAt: number; viewings: number }>();
  private readonly erased: Moments[];

  constructor(saved?: SavedTrial) {
    for (const [userId, enteredAt, viewings] of saved?.users ?? [])
      this.users.set(userId, { enteredAt, viewings });
    this.erased = [...(saved?.erased ?? [])];
  }

  /** `starts` are those of the viewings that the user has so far, since the note may come after them. */
  enter(
    userId: Id,
    time: number,
    starts: readonly number[],
    { endedAt = Infinity }: Experiment,
  ): void {
    const { enteredAt = Infinity, viewings = 0 } = this.users.get(userId) ?? {};
    if (time >= enteredAt || time > endedAt) return;
    const more = starts.filter(
      (start) => start >= time && start < enteredAt && start <= endedAt,
    ).length;
    this.users.set(userId, { enteredAt: time, viewings: viewings + more });
  }

  /** For a change to the viewings of one movie, which are given by their starts. */
  recount(
    userId: Id,
    before: readonly number[],
    after: readonly number[],
    { endedAt = Infinity }: Experiment,
  ): void {
    const user = this.users.get(userId);
    if (!user) return;
    const countOf = (starts: readonly number[]): number =>
      starts.filter((start) => start >= user.enteredAt && start < endedAt).length;
    user.viewings = Math.max(user.viewings + countOf(after) - countOf(before), 0);
  }

  erase(userId: Id, experiment: Experiment): void {
    const user = this.users.get(userId);
    if (!user) return;
    const arm = armOf(experiment, userId);
    experiment.arms.forEach((_, at) => (this.erased[at] ??= NOBODY));
    this.erased[arm] = withUser(this.erased[arm], user.viewings);
    this.users.delete(userId);
  }

  saved(): SavedTrial {
    return {
      users: Array.from(this.users, ([userId, { enteredAt, viewings }]) => [
        userId,
        enteredAt,
        viewings,
      ]),
      erased: this.erased,
    };
  }

  async result(experiment: Experiment, pause?: Pause): Promise<ExperimentResult> {
    const moments = experiment.arms.map((_, at) => ({ ...(this.erased[at] ?? NOBODY) }));
    const add = ([userId, { viewings }]: [Id, { viewings: number }]): void => {
      const arm = armOf(experiment, userId);
      moments[arm] = withUser(moments[arm], viewings);
    };
    await mapInTurns([...this.users], add, pause);
    const { unbalanced, arms } = judge(
      moments,
      experiment.arms.map(({ share }) => share),
    );
    const state = experiment.endedAt === undefined ? 'running' : 'ended';
    return {
      ...experiment,
      state,
      unbalanced,
      arms: experiment.arms.map((arm, at) => ({ ...arm, ...arms[at] })),
    };
  }
}
