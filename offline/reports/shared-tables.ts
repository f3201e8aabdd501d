import { readFileSync } from 'node:fs';
import { packagePath } from '../../models/package-path.js';
import type { Dataset } from '../datasets/dataset.js';
import { currentRowsSql } from '../datasets/tables/replaced-rows.js';
import { forDuckDb } from './dialect.js';
import { createProfileNorms } from './shared/profile-norms.js';

/** A step that several reports share. It is made once for a data set, when first asked for. */
export interface SharedTable {
  /** Canonical tables, or other shared ones. */
  readonly needs: readonly string[];
  /** It is made for each report instead. */
  readonly isPerReport?: boolean;
  readonly create: (dataset: Dataset, name: string) => Promise<void>;
}

const ROWS_PER_SLICE = 7_000_000;

export const SHARED_TABLES: ReadonlyMap<string, SharedTable> = new Map(
  Object.entries({
    // The engine supplies these three.
    current_ratings: currentRows('ratings'),
    current_scores: currentRows('genome_scores'),
    profile_norms: { needs: ['likes', 'tag_vectors'], create: createProfileNorms },

    folded_genres: table('movie_genres'),
    movie_ratings: table('current_ratings'),
    movie_relevance: table('current_scores'),
    yearly_ratings: table('current_ratings'),
    yearly_winners: table('yearly_ratings'),
    movie_tags: table('tags'),
    genre_tags: table('movie_tags', 'movie_ratings', 'folded_genres'),
    likes: table('ratings', 'current_ratings'),
    tag_vectors: view('current_scores'),
    user_similarities: view('likes', 'tag_vectors', 'profile_norms'),
    numbered_labels: table('document_labels'),
    term_category_counts: dense('document_terms', 'numbered_labels'),
    checked_positions: view('positions'),
    acting_casts: table('imdb_principals'),
    acting_roles: table('acting_casts'),
    actor_friends: sliced('person_id', 'acting_roles', 'acting_casts'),
    actor_hits: sliced('person_id', 'acting_roles', 'imdb_ratings', 'imdb_titles'),
  }),
);

function currentRows(source: 'ratings' | 'genome_scores'): SharedTable {
  return {
    needs: [source],
    create: async ({ database }, name) =>
      database.run(`CREATE VIEW ${name} AS ${await currentRowsSql(database, source)}`),
  };
}

function table(...needs: string[]): SharedTable {
  return {
    needs,
    async create(dataset, name) {
      await dataset.database.run(`CREATE TABLE ${name} AS ${sqlOf(name)}`);
      await dataset.adopt(name);
    },
  };
}

/** Computed anew by each report that reads it, so it may use that report's parameters. */
function view(...needs: string[]): SharedTable {
  return {
    needs,
    create: ({ database }, name) => database.run(`CREATE VIEW ${name} AS ${sqlOf(name)}`),
  };
}

/**
 * DuckDB cannot spill the lists that it collects, so this runs over a slice of its first table at a
 * time, and must group by the key. It is made for each report, and may use its parameters.
 */
function sliced(key: string, ...needs: string[]): SharedTable {
  return {
    needs,
    isPerReport: true,
    async create({ database }, name) {
      const [source] = needs;
      const rows = await database.number(`SELECT count(*) FROM ${source}`);
      // Never one, so that small data takes the same path as large.
      const slices = Math.max(2, Math.ceil(rows / ROWS_PER_SLICE));
      await database.run(`CREATE OR REPLACE TABLE ${name} AS FROM (${sqlOf(name)}) LIMIT 0`);
      for (let slice = 0; slice < slices; slice++) {
        await database.run(`INSERT INTO ${name}
          WITH ${source} AS (FROM main.${source} WHERE hash(${key}) % ${slices} = ${slice})
          FROM (${sqlOf(name)})`);
      }
    },
  };
}

/** For millions of groups of small integers, which DuckDB then counts in an array, not by hashing. */
function dense(...needs: string[]): SharedTable {
  return {
    needs,
    async create(dataset, name) {
      await dataset.database.run('SET perfect_ht_threshold = 23');
      try {
        await table().create(dataset, name);
      } finally {
        await dataset.database.run('RESET perfect_ht_threshold');
      }
    },
  };
}

function sqlOf(name: string): string {
  const file = `${name.replaceAll('_', '-')}.sql`;
  return forDuckDb(readFileSync(packagePath('offline', 'reports', 'shared', file), 'utf8'));
}
