import type { ListedMovie } from '../catalogue/catalogue.js';
import { isFinished } from '../events/seen.js';
import { isInProgress, type Viewing } from '../events/viewing.js';
import { canonicalId, type Id } from '../ids.js';
import type { Model } from '../model.js';
import { entryOf } from '../ratings/history.js';
import { DAY } from '../trend/trend.js';
import { maySee, offeredSince } from './lists/bounds.js';
import { episodeFilter } from './lists/movie-filter.js';
import { type Placed, placedList } from './placement.js';
import { type ListQuery, type Viewer, viewerOf } from './viewer.js';

/** A title leaves the list after this long without a watch or a new episode. */
const LASTS = 90 * DAY;

export interface ContinueItem extends ListedMovie {
  /** From 0 to 1. It is 0 for an episode that comes next. */
  readonly progress: number;
  readonly series?: ListedMovie;
}

/** A time, and a place in the person's marks, which settles a tie. */
type Moment = readonly [time: number, place: number];

const NEVER: Moment = [-1, 0];
const compare = (a: Moment, b: Moment): number => a[0] - b[0] || a[1] - b[1];
const later = (a: Moment, b: Moment): Moment => (compare(a, b) > 0 ? a : b);

/** All that someone has done with a film, or with a series and its episodes. */
interface Begun {
  readonly viewings: Map<number, Viewing>;
  watched: Moment;
  dismissed: Moment;
}

interface Resumed {
  readonly movie: number;
  readonly progress: number;
  readonly since: Moment;
}

export function continueWatching(
  model: Model,
  query: ListQuery & { n: number },
): Placed & { items: readonly ContinueItem[] } {
  return placedList(
    model,
    query,
    ['catalogue', 'continue'],
    unfinishedOf(model, query, viewerOf(model, query)),
  );
}

/** Each film in progress, and each series' episode in progress or next episode, latest first. */
export function unfinishedOf(
  model: Model,
  query: ListQuery & { n: number },
  viewer: Viewer,
): ContinueItem[] {
  const { catalogue } = model;
  const { person, bounds } = viewer;
  const passes = episodeFilter(model, query, bounds, person.seen);
  const resumed: Resumed[] = [];
  for (const [titleId, begun] of begunTitles(model, viewer)) {
    if (compare(begun.dismissed, begun.watched) >= 0) continue;
    const next =
      catalogue.episodes.of(titleId).length > 0
        ? nextEpisode(model, viewer, titleId, begun, passes)
        : filmInProgress(viewer, begun);
    if (next && next.since[0] > bounds.now - LASTS) resumed.push(next);
  }
  return resumed
    .sort((a, b) => compare(b.since, a.since))
    .slice(0, query.n)
    .map(({ movie, progress }) => {
      const title = catalogue.titleOf(movie);
      const series =
        title !== movie && maySee(catalogue, bounds, title)
          ? catalogue.listed(title, {}, query.details)
          : undefined;
      return catalogue.listed(movie, { progress, ...(series && { series }) }, query.details);
    });
}

function begunTitles({ catalogue }: Model, { person }: Viewer): Map<Id, Begun> {
  const titles = new Map<Id, Begun>();
  let place = 0;
  for (const [movieId, { viewing, dismissedAt }] of person.marks()) {
    if (!viewing && dismissedAt === undefined) continue;
    const movie = catalogue.ids.indexOf(movieId) ?? -1;
    const titleId = catalogue.episodes.seriesIdOf(movie) ?? movieId;
    const begun = titles.get(titleId) ?? {
      viewings: new Map<number, Viewing>(),
      watched: NEVER,
      dismissed: NEVER,
    };
    titles.set(titleId, begun);
    place++;
    if (viewing) begun.viewings.set(movie, viewing);
    if (viewing) begun.watched = later(begun.watched, [viewing.time, place]);
    if (dismissedAt !== undefined) begun.dismissed = later(begun.dismissed, [dismissedAt, place]);
  }
  return titles;
}

function filmInProgress(
  { person, admits }: Viewer,
  { viewings, watched }: Begun,
): Resumed | undefined {
  const [[movie, viewing]] = viewings;
  if (!isInProgress(viewing) || !admits(movie)) return undefined;
  // A finish in the files is only in the history.
  const entry = entryOf(person.history, movie);
  const isOver = entry && isFinished(entry.kind) && entry.time > viewing.time;
  return isOver ? undefined : { movie, progress: viewing.share, since: watched };
}

/** An episode that was left before a later finish is passed over, as is one that the viewer may not see. */
function nextEpisode(
  { catalogue }: Model,
  { bounds }: Viewer,
  seriesId: Id,
  { viewings, watched }: Begun,
  passes: (movie: number) => boolean,
): Resumed | undefined {
  const episodes = catalogue.episodesOf(seriesId);
  const isSpecial = (movie: number): boolean => catalogue.detail(movie, 'season') === 0;
  let [finished, started] = [NEVER, NEVER];
  episodes.forEach((movie, place) => {
    const viewing = viewings.get(movie);
    if (viewing?.finishedAt !== undefined && !isSpecial(movie))
      finished = later(finished, [viewing.finishedAt, place]);
    if (viewing && isInProgress(viewing) && passes(movie))
      started = later(started, [viewing.time, place]);
  });
  const isNext = (movie: number): boolean =>
    !isSpecial(movie) && catalogue.detail(movie, 'episode') !== null && passes(movie);
  const isUnderWay = started !== NEVER && compare(started, finished) >= 0;
  const movie = isUnderWay
    ? episodes[started[1]]
    : finished === NEVER
      ? undefined
      : episodes.slice(finished[1] + 1).find(isNext);
  if (movie === undefined) return undefined;
  const viewing = viewings.get(movie);
  if (viewing && isInProgress(viewing)) return { movie, progress: viewing.share, since: watched };
  return { movie, progress: 0, since: later(watched, [offeredSince(catalogue, bounds, movie), 0]) };
}

/** Those that the viewer may see, in order. An episode's id stands for its series. */
export function episodesOf(
  model: Model,
  id: Id,
  query: ListQuery,
): Placed & { items: readonly ListedMovie[] } {
  const { catalogue } = model;
  const seriesId = model.seriesIdOf(id) ?? canonicalId(id);
  const episodes = catalogue.episodesOf(seriesId);
  if (episodes.length === 0) model.requireMovie(id);
  const { person, bounds } = viewerOf(model, query);
  const items = episodes
    .filter(episodeFilter(model, query, bounds, person.seen))
    .map((movie) => catalogue.listed(movie, {}, query.details));
  return placedList(model, query, ['catalogue', 'episodes'], items);
}
