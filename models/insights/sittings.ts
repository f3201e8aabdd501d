// Divides the reports of one user and one movie into viewings, whatever order they came in.
import { SHARE } from '../events/viewing.js';
import type { ListSource } from './recommendation-id.js';

/** A client that reports only finishes has seen another viewing after this many seconds. */
const SITTING = 12 * 3600;

export interface Report {
  readonly time: number;
  readonly share: number;
  readonly list?: ListSource;
}

export interface Sitting {
  /** The time of its first report. */
  readonly time: number;
  /** Undefined while it is no more than a click. */
  readonly startedAt: number | undefined;
  readonly isFinished: boolean;
  /** The first that any of its reports names. */
  readonly list: ListSource | undefined;
}

const finishes = ({ share }: Report): boolean => share >= SHARE.finished;
const starts = ({ share }: Report): boolean => share >= SHARE.started;

function groupsOf(reports: readonly Report[]): Report[][] {
  const groups: Report[][] = [];
  for (const report of reports) {
    const group = groups.at(-1);
    const finish = group?.findLast(finishes);
    const isAnother = finish && (!finishes(report) || report.time > finish.time + SITTING);
    if (!group || isAnother) groups.push([report]);
    else group.push(report);
  }
  return groups;
}

/** The reports must be in the order of time, and then of arrival. */
export function sittingsOf(reports: readonly Report[]): Sitting[] {
  return groupsOf(reports).map((group) => ({
    time: group[0].time,
    startedAt: group.find(starts)?.time,
    isFinished: group.some(finishes),
    list: group.find(({ list }) => list)?.list,
  }));
}

/** Adds a report, and keeps only those that a viewing's bounds and list depend on. */
export function withReport(reports: readonly Report[], report: Report): Report[] {
  return groupsOf([...reports, report].sort((a, b) => a.time - b.time)).flatMap((group) => {
    const names = (one: Report): boolean => one.list !== undefined;
    const firsts = [starts, finishes, names].map((fits) => group.find(fits));
    // A finish that gets no further than the one before may open another viewing, whose start is late.
    const again = group
      .filter(finishes)
      .findLast(
        (one, at, all) => at > 0 && one.time > all[at - 1].time && one.share <= all[at - 1].share,
      );
    const kept = [
      again,
      group[0],
      ...firsts,
      group.findLast(finishes),
      group.findLast(names),
      group.at(-1),
    ];
    return group.filter((one) => kept.includes(one));
  });
}
