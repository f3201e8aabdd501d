type Id = string | number;

interface Pair {
  stars?: number;
  opinion?: 'rate' | 'like' | 'dislike' | 'watch';
  dismissed?: boolean;
}

export interface PlainMovie {
  title: string | null;
  genres: string[];
  labels: string[];
  available: boolean;
}

/** What the routes mean, in the plainest way: a map of movies, and a map of pairs for each user. */
export class PlainService {
  readonly movies = new Map<Id, PlainMovie>();
  readonly users = new Map<Id, Map<Id, Pair>>();
  private readonly deleted = new Set<Id>();
  /** Nobody has added them, but they had viewers at the last training. */
  private implied: Id[] = [];

  event({
    userId,
    movieId,
    type,
    value,
  }: {
    userId: Id;
    movieId: Id;
    type: string;
    value?: number;
  }) {
    if (this.deleted.has(movieId)) return;
    const own = this.users.get(userId) ?? new Map<Id, Pair>();
    const pair = own.get(movieId) ?? {};
    this.users.set(userId, own.set(movieId, pair));
    if (type === 'rate') pair.stars = value;
    if (type === 'rate' || type === 'like' || type === 'dislike') pair.opinion = type;
    if (type === 'watch' && (value ?? 1) >= 0.1) pair.opinion ??= 'watch';
    if (type === 'dismiss') pair.dismissed = true;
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
    for (const own of this.users.values()) own.delete(movieId);
  }

  retrain(movieIds: Id[]) {
    for (const movieId of this.implied) this.movies.delete(movieId);
    const implied = movieIds.filter((id) => !this.movies.has(id) && this.viewersOf(id).length > 0);
    for (const movieId of implied) this.put({ movieId });
    this.implied = implied;
  }

  pairsOf(userId: Id) {
    return [...(this.users.get(userId) ?? [])];
  }

  viewersOf(movieId: Id) {
    return [...this.users.values()].flatMap((own) =>
      own.get(movieId)?.opinion ? own.get(movieId)! : [],
    );
  }

  offeredTo(userId: Id, includeSeen: boolean) {
    const own = this.users.get(userId);
    return [...this.movies].flatMap(([movieId, { available }]) => {
      const { opinion, dismissed } = own?.get(movieId) ?? {};
      return available && !dismissed && (includeSeen || !opinion) ? movieId : [];
    });
  }

  /** Those who like a movie that has a genre, and so a tag vector. */
  withProfiles() {
    const isLike = ({ opinion, stars = 0 }: Pair) =>
      opinion === 'like' || (opinion === 'rate' && stars > 4);
    return [...this.users.keys()].filter((userId) =>
      this.pairsOf(userId).some(
        ([movieId, pair]) => isLike(pair) && this.movies.get(movieId)?.genres.length,
      ),
    );
  }
}
