import type { Extent, Training, TrainingRecord } from '../../models/store/training-records.js';

/** The share by which the events or the catalogue must grow. */
const GROWTH = 0.1;
/** A burst has ended once the data has grown by less than this share for so long. No training waits longer than `mostMs`. */
const CALM = { share: 0.01, ms: 3000, mostMs: 120_000 };
/** The pause after a failure doubles with each one in a row. */
const RETRY_MS = { first: 5000, most: 3_600_000 };

/** What a replica sees. All times are in epoch milliseconds. */
export interface Situation {
  readonly now: number;
  /** Latest first. */
  readonly records: readonly TrainingRecord[];
  readonly storeHasModel: boolean;
  /** A hash of the files and the flags. */
  readonly inputs: string;
  /** Undefined while no model is served. */
  readonly served?: {
    readonly trainedAt: number;
    readonly trained: Extent;
    readonly extent: Extent;
  };
}

const timeOf = (text: string | null): number => (text === null ? 0 : Date.parse(text));

/** The trainings that have ended since the served model was trained, its own included. */
function endedSince({ records, served }: Situation): TrainingRecord[] {
  return records.filter(
    ({ endedAt }) => endedAt !== null && timeOf(endedAt) >= (served?.trainedAt ?? 0),
  );
}

export function failuresInARow(situation: Situation): number {
  const ended = endedSince(situation);
  const other = ended.findIndex(({ state }) => state !== 'failed');
  return other < 0 ? ended.length : other;
}

/** Whether a training could give another model than the last one did. */
export function hasNews(situation: Situation): boolean {
  const { served } = situation;
  if (!served) return true;
  const last = endedSince(situation).at(0);
  return (
    served.extent.position !== (last?.extent ?? served.trained).position ||
    served.extent.erasures > served.trained.erasures ||
    (last !== undefined && last.state !== 'published')
  );
}

/** Decides when to train. Growth counts from the last training, even a held one, so a rollback is not undone at once. */
export class Triggers {
  /** The data as it was when it last moved. */
  private moved: { at: number; inputs: string; extent?: Extent } | undefined;
  /** Trainings from then on may have read the files as they are now. */
  private inputsSince = 0;
  private dueSince: number | undefined;

  constructor(private readonly everyMs: number) {}

  /** Why to train now, if at all. Call it steadily, since it also watches for bursts. */
  reasonIn(situation: Situation): Training['reason'] | undefined {
    const { now, records, storeHasModel } = situation;
    const isCalm = this.watch(situation);
    if (records.at(0)?.state === 'waiting') return 'request';
    const [last, failures] = [endedSince(situation).at(0), failuresInARow(situation)];
    if (!storeHasModel && failures === 0) return 'start';
    const endedAt = timeOf(last?.endedAt ?? null);
    const pause = Math.min(RETRY_MS.first * 2 ** (failures - 1), RETRY_MS.most);
    if (failures > 0 && now >= endedAt + pause) return 'retry';
    // Mended files need not wait out the pause.
    const reason = this.hasNewInputs(situation)
      ? 'files'
      : failures > 0
        ? undefined
        : this.byData(situation, last);
    this.dueSince = reason && (this.dueSince ?? now);
    // Steady erasures must not keep the machine training all the time.
    const hasRested = !last || now - endedAt >= endedAt - timeOf(last.startedAt);
    return hasRested && (isCalm || now - Math.max(this.dueSince ?? now, endedAt) >= CALM.mostMs)
      ? reason
      : undefined;
  }

  private byData(
    situation: Situation,
    last: TrainingRecord | undefined,
  ): Training['reason'] | undefined {
    const { now, served } = situation;
    if (!served) return undefined;
    const change = changeOf(last?.extent ?? served.trained, served.extent, GROWTH);
    const isTime = now - (last ? timeOf(last.startedAt) : served.trainedAt) >= this.everyMs;
    return change ?? (isTime && hasNews(situation) ? 'schedule' : undefined);
  }

  /** Any recent training will do, because replicas with copies of the files each have another hash. */
  private hasNewInputs({ records, inputs }: Situation): boolean {
    return !records.some((one) => one.inputs === inputs && timeOf(one.endedAt) >= this.inputsSince);
  }

  private watch({ now, inputs, served }: Situation): boolean {
    const { moved } = this;
    const hasGrown = moved?.extent && served && changeOf(moved.extent, served.extent, CALM.share);
    if (moved && moved.inputs !== inputs) this.inputsSince = moved.at;
    if (moved?.inputs === inputs && !hasGrown && Boolean(moved.extent) === Boolean(served))
      return now - moved.at >= CALM.ms;
    this.moved = { at: now, inputs, extent: served?.extent };
    return false;
  }
}

function changeOf(before: Extent, after: Extent, share: number): Training['reason'] | undefined {
  const hasGrown = (name: keyof Extent): boolean =>
    after[name] > before[name] && after[name] - before[name] >= share * before[name];
  if (after.erasures > before.erasures) return 'erasure';
  if (hasGrown('events')) return 'events';
  return hasGrown('movies') || hasGrown('described') ? 'catalogue' : undefined;
}
