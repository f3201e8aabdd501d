import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { z } from 'zod';
import { canonicalId, type Id } from '../ids.js';
import { list, part, type StoredOf } from '../store/part.js';

const MOST_EXPERIMENTS = 1000;

/** They take the place of a request's own. They can only change an order, so no arm can widen what a viewer sees. */
export interface ArmSettings {
  readonly algorithm?: string;
  readonly diversity?: number;
  readonly boost?: readonly {
    readonly genres?: readonly string[];
    readonly labels?: readonly string[];
    readonly movieIds?: readonly Id[];
    readonly factor: number;
  }[];
}

export interface Arm {
  readonly name: string;
  /** Of the users. The shares of an experiment add up to 1. */
  readonly share: number;
  readonly settings: ArmSettings;
}

export interface Design {
  readonly name: string;
  /** The first is the control. */
  readonly arms: readonly Arm[];
  /** Each covers those that go on from it after a dot. Without any, it covers all. */
  readonly placements?: readonly string[];
}

export interface Experiment extends Design {
  readonly startedAt: number;
  readonly endedAt?: number;
}

/** The note that a user has had their first list in an experiment. */
export interface Entered {
  readonly type: 'enter';
  readonly userId: Id;
  readonly experiment: string;
}

export type ExperimentEntry = { readonly timestamp?: number } & (
  | { readonly type: 'startExperiment'; readonly design: Design }
  | { readonly type: 'endExperiment'; readonly name: string }
  | Entered
);

export const experimentsPart = part({
  name: 'experiments',
  version: 1,
  schema: z.object({ all: list<Experiment>() }),
});

const covers = (wide: string, placement: string): boolean =>
  placement === wide || placement.startsWith(`${wide}.`);

/** The place of a user's arm. It depends on the two names alone, so all replicas agree. */
export function armOf({ name, arms }: Design, userId: Id): number {
  let left =
    parseInt(hash('sha256', JSON.stringify([name, canonicalId(userId)])).slice(0, 12), 16) /
    2 ** 48;
  return Math.max(
    arms.findIndex(({ share }) => (left -= share) < 0),
    0,
  );
}

/** An arm as a `recommendationId` names it. */
export function armTag({ name }: Design, arm: number): string {
  return `${crc32(name).toString(36)}-${arm}`;
}

/** The experiments of a log. Where two replicas start rival ones at once, the first in the log stands. */
export class Experiments {
  /** Gets each note that this process is to write. It must neither wait nor throw. */
  onEntered: ((note: Entered & { readonly timestamp: number }) => void) | undefined;
  private readonly byName: Map<string, Experiment>;
  private running: readonly Experiment[] = [];
  /** By running experiment: the users whose entry needs no further note. */
  private readonly noted = new Map<string, Set<Id>>();

  constructor(trained?: StoredOf<typeof experimentsPart>) {
    this.byName = new Map(trained?.all.map((one) => [one.name, one]));
    this.findRunning();
  }

  /** Oldest first. */
  get all(): Experiment[] {
    return [...this.byName.values()];
  }

  get(name: string): Experiment | undefined {
    return this.byName.get(name);
  }

  runningAt(placement: string): Experiment | undefined {
    return this.running.find(
      ({ placements }) => placements?.some((one) => covers(one, placement)) ?? true,
    );
  }

  /** Why it cannot start, if it cannot. */
  conflictOf({ name, placements }: Design): string | undefined {
    if (this.byName.has(name))
      return `${JSON.stringify(name)} has started, and cannot be changed. Start one with another name`;
    if (this.byName.size >= MOST_EXPERIMENTS)
      return `a log holds at most ${MOST_EXPERIMENTS} experiments`;
    const rival = this.running.find(
      ({ placements: theirs }) =>
        !placements ||
        !theirs ||
        placements.some((own) => theirs.some((one) => covers(own, one) || covers(one, own))),
    );
    return (
      rival && `its placements overlap those of ${JSON.stringify(rival.name)}, which is running`
    );
  }

  take(entry: ExperimentEntry): void {
    const { timestamp = 0 } = entry;
    if (entry.type === 'enter') return void this.noted.get(entry.experiment)?.add(entry.userId);
    if (entry.type === 'startExperiment') {
      if (!this.conflictOf(entry.design))
        this.byName.set(entry.design.name, { ...entry.design, startedAt: timestamp });
    } else {
      const experiment = this.byName.get(entry.name);
      if (experiment)
        this.byName.set(entry.name, { ...experiment, endedAt: experiment.endedAt ?? timestamp });
      this.noted.delete(entry.name);
    }
    this.findRunning();
  }

  enter({ name: experiment }: Experiment, id: Id, timestamp: number): void {
    const [noted, userId] = [this.noted.get(experiment), canonicalId(id)];
    if (!noted || noted.has(userId)) return;
    noted.add(userId);
    this.onEntered?.({ type: 'enter', userId, experiment, timestamp });
  }

  erase(userId: Id): void {
    for (const noted of this.noted.values()) noted.delete(userId);
  }

  private findRunning(): void {
    this.running = this.all.filter(({ endedAt }) => endedAt === undefined);
    for (const { name } of this.running) this.noted.set(name, this.noted.get(name) ?? new Set());
  }
}
