import { integerColumn, named, numberColumn, textColumn } from './columns.js';
import type { ColumnSpec, FileTable, Layout } from './layout.js';

const published = { unquotedWith: '\t', nullMark: '\\N' };

const titleId: ColumnSpec = {
  name: 'title_id',
  type: 'code',
  label: 'title id',
  headers: ['tconst', 'titleid'],
};

const personId: ColumnSpec = {
  name: 'person_id',
  type: 'code',
  label: 'person id',
  headers: ['nconst', 'personid'],
};

const titles: FileTable = {
  ...published,
  file: named('title[._-]basics'),
  usualName: 'title.basics.tsv',
  key: 'title_id',
  columns: [
    titleId,
    textColumn('title', 'primarytitle', 'title'),
    integerColumn('start_year', 'startyear'),
    integerColumn('end_year', 'endyear'),
    textColumn('genres', 'genres'),
  ],
};

const ratings: FileTable = {
  ...published,
  file: named('title[._-]ratings'),
  usualName: 'title.ratings.tsv',
  key: 'title_id',
  columns: [
    titleId,
    numberColumn('rating', 'averagerating', 'rating'),
    integerColumn('votes', 'numvotes', 'votes'),
  ],
};

const principals: FileTable = {
  ...published,
  file: named('title[._-]principals'),
  usualName: 'title.principals.tsv',
  columns: [titleId, personId, { ...textColumn('category', 'category'), type: 'code' }],
};

const people: FileTable = {
  ...published,
  file: named('name[._-]basics'),
  usualName: 'name.basics.tsv',
  key: 'person_id',
  columns: [
    personId,
    textColumn('name', 'primaryname', 'name'),
    integerColumn('birth_year', 'birthyear'),
    integerColumn('death_year', 'deathyear'),
  ],
};

const tables = {
  imdb_titles: [titles],
  imdb_ratings: [ratings],
  imdb_principals: [principals],
  imdb_people: [people],
};

/** The IMDb dumps, less the columns that no report reads. */
export const imdbLayout: Layout = { mainTables: Object.keys(tables), tables };
