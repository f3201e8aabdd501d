import { readFileSync } from 'node:fs';
import { packagePath } from '../../common/package-path.js';
import type { RepeatingTable } from '../datasets/tables/replaced-rows.js';

/** A step that several reports share. `needs` lists canonical tables, or other shared ones. */
export type SharedTable = { readonly needs: readonly string[] } & (
  | /** The rows of a table, less those that a later one replaced. */
    { readonly kind: 'current'; readonly of: RepeatingTable }
    /** `user_id, norm`: the length of the sum of a user's liked genome rows, where it is not 0. */
  | { readonly kind: 'norms' }
  /** One row, with the `rating` above which a rating is a like. */
  | { readonly kind: 'threshold' }
  /** Made once for a data set. A `dense` one has millions of groups of small integers. */
  | { readonly kind: 'table' | 'dense' }
  /** Computed anew by each report that reads it, so it may use that report's parameters. */
  | { readonly kind: 'view' }
  /** The same, for a step that groups its first table by `key`, and collects long lists. */
  | { readonly kind: 'sliced'; readonly key: string }
);

/** Each engine makes the first three in its own way. The rest, but for the threshold, have a file in `shared/`. */
export const SHARED_TABLES: ReadonlyMap<string, SharedTable> = new Map(
  Object.entries<SharedTable>({
    current_ratings: { kind: 'current', of: 'ratings', needs: ['ratings'] },
    current_scores: { kind: 'current', of: 'genome_scores', needs: ['genome_scores'] },
    profile_norms: { kind: 'norms', needs: ['likes', 'tag_vectors'] },

    folded_genres: table('movie_genres'),
    movie_ratings: table('current_ratings'),
    movie_relevance: table('current_scores'),
    yearly_ratings: table('current_ratings'),
    yearly_winners: table('yearly_ratings'),
    movie_tags: table('tags'),
    genre_tags: table('movie_tags', 'movie_ratings', 'folded_genres'),
    like_threshold: { kind: 'threshold', needs: ['ratings'] },
    likes: table('like_threshold', 'current_ratings'),
    tag_vectors: view('current_scores'),
    user_similarities: view('likes', 'tag_vectors', 'profile_norms'),
    numbered_labels: table('document_labels'),
    term_category_counts: { kind: 'dense', needs: ['document_terms', 'numbered_labels'] },
    checked_positions: view('positions'),
    acting_casts: table('imdb_principals'),
    acting_roles: table('acting_casts'),
    actor_friends: sliced('person_id', 'acting_roles', 'acting_casts'),
    actor_hits: sliced('person_id', 'acting_roles', 'imdb_ratings', 'imdb_titles'),
  }),
);

export function isPerReport({ kind }: SharedTable): boolean {
  return kind === 'view' || kind === 'sliced';
}

export function sharedSql(name: string): string {
  const file = `${name.replaceAll('_', '-')}.sql`;
  return readFileSync(packagePath('offline', 'reports', 'shared', file), 'utf8');
}

function table(...needs: string[]): SharedTable {
  return { kind: 'table', needs };
}

function view(...needs: string[]): SharedTable {
  return { kind: 'view', needs };
}

function sliced(key: string, ...needs: string[]): SharedTable {
  return { kind: 'sliced', key, needs };
}
