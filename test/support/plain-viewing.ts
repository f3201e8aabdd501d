import { DAY } from './small-service.js';

export interface PlainTitle {
  movieId: string;
  minAge?: number | null;
  labels?: string[];
  available?: boolean;
  availability?: { from?: number; until?: number; regions?: string[] }[];
  seriesId?: string | null;
  season?: number;
  episode?: number;
}

export interface PlainLimits {
  maxAge?: number;
  region?: string;
  labels?: string[];
  excludeLabels?: string[];
}

/** No two have the same timestamp, unless they are the same event. */
export interface PlainEvent {
  userId: string;
  movieId: string;
  type: string;
  value?: number;
  timestamp: number;
}

/** Limits, windows and continue watching in the plainest way: every question goes through all titles and all events. */
export class PlainViewing {
  readonly titles = new Map<string, PlainTitle>();
  readonly limits = new Map<string, PlainLimits>();
  events: PlainEvent[] = [];

  constructor(private readonly now: number) {}

  put(change: PlainTitle) {
    this.titles.set(change.movieId, { ...this.titles.get(change.movieId), ...change });
  }

  withEpisodes(id: string) {
    return [id, ...this.episodesOf(id).map(({ movieId }) => movieId)];
  }

  titleOf(id: string) {
    return this.titles.get(id)?.seriesId ?? id;
  }

  maySee(userId: string, id: string, asked: PlainLimits = {}) {
    const [own, series] = [this.titles.get(id), this.titles.get(this.titleOf(id))];
    if (!own || own.available === false || series?.available === false) return false;
    const stored = this.limits.get(userId) ?? {};
    const age = own.minAge ?? series?.minAge ?? Infinity;
    const labels = [...(own.labels ?? []), ...(series?.labels ?? [])];
    const windows = (own.availability?.length ? own.availability : series?.availability) ?? [];
    const isOpenIn = (region = '') =>
      windows.length === 0 ||
      windows.some(
        ({ from = 0, until = Infinity, regions = [region] }) =>
          from <= this.now && this.now < until && regions.includes(region),
      );
    return [stored, asked].every(
      (limits) =>
        age <= (limits.maxAge ?? Infinity) &&
        isOpenIn(limits.region ?? stored.region ?? asked.region) &&
        (limits.labels ?? []).every((label) => labels.includes(label)) &&
        !limits.excludeLabels?.some((label) => labels.includes(label)),
    );
  }

  /** The titles that the user has started or judged. */
  seenBy(userId: string) {
    const ids = this.of(userId).flatMap(({ movieId, type }) => {
      const reports = this.reportsOf(userId, movieId);
      const isStarted =
        reports.some(({ value }) => value! >= 0.9) || (reports.at(-1)?.value ?? 0) >= 0.1;
      return type === 'like' || isStarted ? this.titleOf(movieId) : [];
    });
    return new Set(ids);
  }

  /** As `[id, progress]`, in the order of the ids. */
  continueOf(userId: string) {
    const events = this.of(userId);
    const found = [...new Set(events.map(({ movieId }) => this.titleOf(movieId)))].flatMap(
      (title) => {
        const last = events.findLast(
          ({ movieId, type }) => type !== 'like' && this.titleOf(movieId) === title,
        );
        if (last?.type !== 'watch') return [];
        const episodes = this.episodesOf(title).map(({ movieId }) => movieId);
        const latest = (id: string) => this.reportsOf(userId, id).at(-1);
        const progressOf = (id: string) => {
          const value = latest(id)?.value ?? 0;
          return value >= 0.1 && value < 0.9 ? value : 0;
        };
        const isRegular = (id: string) =>
          episodes.includes(id) && this.titles.get(id)!.season !== 0;
        const finish = events.findLast(
          ({ movieId, type, value }) => type === 'watch' && value! >= 0.9 && isRegular(movieId),
        );
        const started = (episodes.length > 0 ? episodes : [title])
          .filter(
            (id) =>
              progressOf(id) > 0 &&
              this.maySee(userId, id) &&
              latest(id)!.timestamp > (finish?.timestamp ?? 0),
          )
          .sort((a, b) => latest(b)!.timestamp - latest(a)!.timestamp);
        const following = finish ? episodes.slice(episodes.indexOf(finish.movieId) + 1) : [];
        const id =
          started[0] ?? following.find((one) => isRegular(one) && this.maySee(userId, one));
        // Every episode here was added today, so one that comes next is new.
        const isStale = id && progressOf(id) > 0 && last.timestamp <= this.now - 90 * DAY;
        return id && !isStale ? [[id, progressOf(id)] as const] : [];
      },
    );
    return found.sort();
  }

  private of(userId: string) {
    return this.events
      .filter((event) => event.userId === userId)
      .sort((a, b) => a.timestamp - b.timestamp);
  }

  private reportsOf(userId: string, id: string) {
    return this.of(userId).filter(({ movieId, type }) => movieId === id && type === 'watch');
  }

  private episodesOf(seriesId: string) {
    const all = [...this.titles.values()].filter((title) => title.seriesId === seriesId);
    return all.sort((a, b) => a.season! - b.season! || a.episode! - b.episode!);
  }
}
