type Id = string | number;

interface Event {
  userId: Id;
  movieId: Id;
  type: string;
  value?: number;
  timestamp?: number;
}

interface Pair {
  stars?: number;
  opinion?: string;
  dismissed: boolean;
  /** As a user's page lists them. */
  types: string[];
}

export interface PlainMovie {
  title: string | null;
  genres: string[];
  labels: string[];
  available: boolean;
}

/** Events without a time come after all that have one. */
const NOW = 4e9;

/** A pair's events, in the order of their times. */
function pairOf(events: Event[]): Pair {
  const last = (...types: string[]) => events.findLast(({ type }) => types.includes(type));
  const shares = events.filter(({ type }) => type === 'watch').map(({ value = 1 }) => value);
  const latest = shares.at(-1) ?? NaN;
  const isWatched = latest >= 0.1 || shares.some((share) => share >= 0.9);
  const opinion = last('rate', 'like', 'dislike')?.type ?? (isWatched ? 'watch' : undefined);
  const isIgnored =
    last('shown', 'click', 'watch')?.type === 'shown' && last('shown')!.timestamp === NOW;
  const types = [
    opinion !== 'rate' && opinion,
    opinion !== 'watch' && latest >= 0.1 && latest < 0.9 && 'watch',
    last('dismiss')?.type,
    !opinion && last('click', 'watch') && 'click',
    !opinion && isIgnored && 'shown',
  ];
  return {
    stars: last('rate')?.value,
    opinion,
    dismissed: Boolean(last('dismiss')),
    types: types.filter((type) => typeof type === 'string'),
  };
}

/** What the routes mean, in the plainest way: a map of movies, and a list of events that is sorted by time for each question. */
export class PlainService {
  readonly movies = new Map<Id, PlainMovie>();
  private events: Event[] = [];
  /** Each removal has happened now, so it also takes the dated events that are still to arrive. */
  private readonly removals: ((event: Event) => boolean)[] = [];
  private readonly deleted = new Set<Id>();
  /** Nobody has added them, but they had viewers at the last training. */
  private implied: Id[] = [];

  event(event: Event) {
    const timestamp = Math.min(event.timestamp ?? NOW, NOW);
    if (this.deleted.has(event.movieId)) return;
    if (timestamp < NOW && this.removals.some((takes) => takes(event))) return;
    this.events.push({ ...event, timestamp });
    this.events.sort((a, b) => a.timestamp! - b.timestamp!);
  }

  remove({ userId, movieId }: { userId?: Id; movieId?: Id }) {
    const takes = (event: Event) =>
      event.userId === (userId ?? event.userId) && event.movieId === (movieId ?? event.movieId);
    this.events = this.events.filter((event) => !takes(event));
    this.removals.push(takes);
  }

  put({ movieId, ...fields }: { movieId: Id } & Partial<PlainMovie>) {
    this.deleted.delete(movieId);
    this.implied = this.implied.filter((other) => other !== movieId);
    this.movies.set(movieId, {
      title: null,
      genres: [],
      labels: [],
      available: true,
      ...this.movies.get(movieId),
      ...fields,
    });
  }

  deleteMovie(movieId: Id) {
    this.deleted.add(movieId);
    this.movies.delete(movieId);
    this.remove({ movieId });
  }

  retrain(movieIds: Id[]) {
    for (const movieId of this.implied) this.movies.delete(movieId);
    const implied = movieIds.filter((id) => !this.movies.has(id) && this.viewersOf(id).length > 0);
    for (const movieId of implied) this.put({ movieId });
    this.implied = implied;
  }

  get users() {
    return [...new Set(this.events.map(({ userId }) => userId))];
  }

  pairsOf(userId: Id) {
    const own = this.events.filter((event) => event.userId === userId);
    return [...new Set(own.map(({ movieId }) => movieId))]
      .map((id) => [id, pairOf(own.filter(({ movieId }) => movieId === id))] as const)
      .filter(([, { stars, types }]) => stars !== undefined || types.length > 0);
  }

  viewersOf(movieId: Id) {
    return this.users.flatMap((userId) =>
      this.pairsOf(userId).flatMap(([id, pair]) => (id === movieId && pair.opinion ? pair : [])),
    );
  }

  offeredTo(userId: Id, includeSeen: boolean) {
    const own = new Map(this.pairsOf(userId));
    return [...this.movies].flatMap(([movieId, { available }]) => {
      const { opinion, dismissed } = own.get(movieId) ?? {};
      return available && !dismissed && (includeSeen || !opinion) ? movieId : [];
    });
  }

  /** Those who like a movie that has a genre, and so a tag vector. */
  withProfiles() {
    const isLike = ({ opinion, stars = 0 }: Pair) =>
      opinion === 'like' || (opinion === 'rate' && stars > 4);
    return this.users.filter((userId) =>
      this.pairsOf(userId).some(
        ([movieId, pair]) => isLike(pair) && this.movies.get(movieId)?.genres.length,
      ),
    );
  }
}
