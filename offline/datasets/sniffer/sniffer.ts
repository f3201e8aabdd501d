import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import { headerKey } from '../../../common/split-table.js';
import { NO_EVENTS, NO_MOVIES } from '../layouts/empty-tables.js';
import type { FilePlan, FileTable, TablePlan } from '../layouts/layout.js';
import { planTables } from '../layouts/plan-tables.js';
import { ratings, ratingsLayout } from '../layouts/ratings-layout.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile, Source } from '../sources/source.js';
import { matchHeader } from '../text/match-header.js';
import { describesMovies, isTableFile, tableOf, withNumberedJoined } from './file-rules.js';
import type { FileFinding } from './findings.js';
import { areFloatIds, withFloatIds } from './float-ids.js';
import { HEADERS } from './headers.js';
import { LISTED, movieColumnsIn } from './movie-columns.js';
import {
  idPlaceOf,
  type ImdbIds,
  imdbIdsIn,
  mergedMovieRows,
  type MovieFile,
  planDetails,
  planMovies,
} from './movie-rules.js';
import { type MovieRows, withMovieTables } from './movie-tables.js';
import { planFeedback } from './plan-feedback.js';
import { columnFindings, placeOf, type Sample, specAt, valuesOf } from './sample.js';
import { type ParquetSampler, sampleOf } from './take-sample.js';
import { planViewings } from './viewings.js';

/** A folder may hold thousands of files that are none of Usher's business. */
const MOST_SAMPLED = 40;
const ROLE_NAMES: Readonly<Record<string, string>> = {
  listed_movies: 'movies',
  flagged_movies: 'movies',
};

interface Found {
  readonly file: DataFile;
  readonly spec: FileTable;
  readonly why: string;
}

/** Works out which file and which column of a ratings data set is which. DuckDB and Spark share it. */
export class Sniffer {
  private readonly samples = new Map<DataFile, Promise<Sample | undefined>>();

  constructor(
    private readonly source: Source,
    private readonly context: ReadContext,
    private readonly sampleParquet: ParquetSampler,
  ) {}

  /** The file that its columns show to hold ratings: at the top if one is there, or else in a folder. */
  async findRatings(): Promise<DataFile | undefined> {
    const all = await this.holding(
      'ratings',
      withNumberedJoined(this.source.files.filter(isTableFile)),
    );
    const top = all.filter(({ name }) => !name.includes('/'));
    const found = top.length > 0 ? top : all;
    if (found.length < 2) return found[0];
    throw new InputError(
      `${this.source.label} has several files of ratings: ${found.map(({ name }) => name).join(', ')}. Name one with --data, and any file of movies with --movies.`,
    );
  }

  /** The table that a file's columns show it to hold. */
  async tableIn(file: DataFile): Promise<string | undefined> {
    const sample = await this.sampleOf(file).catch(() => undefined);
    return sample && tableOf(sample);
  }

  /** `folder` has the files that belong together, and `unnamed` is that of ratings if its name does not say so. */
  async plan(
    folder: readonly DataFile[],
    unnamed?: Omit<Found, 'spec'>,
  ): Promise<Map<string, TablePlan>> {
    const { context } = this;
    const found = new Map<string, Found>();
    const plans = new Map<string, TablePlan>();
    for (const [table, plan] of planTables(
      ratingsLayout,
      folder.filter((file) => file !== unnamed?.file),
    )) {
      if ('spec' in plan)
        found.set(table, { file: plan.files[0], spec: plan.spec, why: 'its name is known' });
    }
    if (unnamed) found.set('ratings', { ...unnamed, spec: ratings });
    const rated = found.get('ratings');
    const sample = rated && (await this.sampleOf(rated.file));
    const ratedKey = sample
      ? headerKey(
          sample.header?.[
            planFeedback(sample, rated.spec, undefined, context).chosen.movie?.place ?? -1
          ] ?? '',
        )
      : '';
    const left = await this.findOthers(folder, found, ratedKey);

    const columns = new Map<string, FileFinding['columns']>();
    const formats = new Map<string, string | undefined>();
    let listedIds: string[] | undefined;
    let movies: MovieFile | undefined;
    for (const [table, { file, spec }] of found) {
      const own = await this.sampleOf(file);
      const files = [...(own?.files ?? file.parts ?? [file])];
      formats.set(table, files[0].format);
      plans.set(table, { spec, files });
      if (!own || table === 'ratings') continue;
      if (table === 'listed_movies') listedIds = valuesOf(own, idPlaceOf(own, ratedKey));
      if (!own.header) continue;
      if (table === 'listed_movies' && idPlaceOf(own, ratedKey) >= 0) {
        movies = planMovies(own, ratedKey, found.has('links'), context);
        plans.set(movies.table, movies.plan);
        columns.set(table, movies.columns);
        continue;
      }
      const fields = matchHeader(own.header, spec, {});
      if (own.text) plans.set(table, { spec: specAt(own, spec, fields), files });
      columns.set(
        table,
        columnFindings(own, (place) =>
          fields.includes(place)
            ? { role: spec.columns[fields.indexOf(place)].label, why: 'its name is known' }
            : undefined,
        ),
      );
    }

    const feedback = sample && planFeedback(sample, rated.spec, listedIds, context);
    if (rated) {
      const files = [...(sample?.files ?? rated.file.parts ?? [rated.file])];
      const hints = feedback?.hints ?? { label: files[0].label, extras: [] };
      plans.set('ratings', { spec: feedback?.spec ?? rated.spec, files, hints });
      columns.set('ratings', feedback?.columns);
    } else {
      for (const [name, plan] of Object.entries(NO_EVENTS)) plans.set(name, plan);
      if (!found.has('listed_movies') && !found.has('flagged_movies'))
        plans.set('listed_movies', NO_MOVIES);
    }
    const ratedIds = sample && valuesOf(sample, feedback?.chosen.movie?.place ?? -1);
    // Without a file of ratings, the events will come over HTTP, where 7.0 is 7.
    const otherIds = rated ? ratedIds : ['7'];
    const listing = movies?.table ?? 'listed_movies';
    if (areFloatIds(listedIds, otherIds))
      plans.set(listing, withFloatIds(plans.get(listing) as FilePlan));
    const isListed = found.has('listed_movies') || found.has('flagged_movies');
    const ownRows = isListed ? movies?.rows : feedback && mergedMovieRows(sample, feedback);
    for (const [table, { file, why }] of found) {
      context.findings.files.push({
        name: file.name,
        role: ROLE_NAMES[table] ?? table.replace('_', ' '),
        why,
        format: formats.get(table),
        columns: columns.get(table),
      });
    }
    const detailRows = await this.planDetailFiles(left, plans, {
      ratedKey,
      otherIds,
      bareId: movies?.bareId,
      imdbIds: [...(ratedIds ?? []), ...(listedIds ?? [])].some((id) => /^tt\d+$/.test(id))
        ? undefined
        : imdbIdsIn(plans.has('links'), ownRows),
    });
    if (!isListed && !ownRows) this.mentionMoviesBeside();
    return planTables(ratingsLayout, [], withMovieTables(plans, ownRows, detailRows));
  }

  /** Adds a plan for each of these files that gives fields of movies or reports of progress, and a finding for every one. */
  private async planDetailFiles(
    files: readonly DataFile[],
    plans: Map<string, TablePlan>,
    known: {
      ratedKey: string;
      otherIds?: string[];
      bareId: MovieFile['bareId'];
      imdbIds?: ImdbIds;
    },
  ): Promise<MovieRows[]> {
    const { ratedKey, otherIds, bareId, imdbIds } = known;
    const { findings, progress } = this.context;
    const sampled = files.filter(isTableFile).slice(0, MOST_SAMPLED);
    const rows: MovieRows[] = [];
    for (const file of files) {
      const { name } = file;
      const sample = sampled.includes(file)
        ? await this.sampleOf(file).catch(() => undefined)
        : undefined;
      const viewings = sample && !plans.has('viewings') && planViewings(sample);
      if (viewings) {
        for (const [table, plan] of Object.entries(viewings.plans)) plans.set(table, plan);
        findings.files.push({
          name,
          role: 'viewings',
          why: 'its columns show it',
          format: sample.files[0].format,
          columns: viewings.columns,
        });
        continue;
      }
      const describes = sample && describesMovies(sample, ratedKey);
      const table = `detail_rows_${rows.length}`;
      const details =
        describes && planDetails(table, sample, ratedKey, plans.has('links'), bareId, imdbIds);
      if (details && details.rows) {
        const isFloat = areFloatIds(valuesOf(sample, idPlaceOf(sample, ratedKey)), otherIds);
        plans.set(table, isFloat ? withFloatIds(details.plan) : details.plan);
        rows.push(details.rows);
        const [{ format }, { columns }] = [sample.files[0], details];
        findings.files.push({
          name,
          role: 'details of movies',
          why: 'its columns show it',
          format,
          columns,
        });
        continue;
      }
      if (describes)
        progress.warn(
          `${file.label} seems to describe movies, but is not read, because its column "id" could be of anything. If it has the ids of your movies, call it movieId.`,
        );
      const why = isTableFile(file)
        ? 'its table is not needed, or another file holds it'
        : 'its name is not that of a table';
      findings.files.push({ name, role: null, why });
    }
    return rows;
  }

  /** Adds the tables that only their columns show, and gives the files that are left. */
  private async findOthers(
    folder: readonly DataFile[],
    found: Map<string, Found>,
    ratedKey: string,
  ): Promise<DataFile[]> {
    const { progress } = this.context;
    const specOf = (table: string): FileTable => ratingsLayout.tables[table][0] as FileTable;
    const isLeft = ({ label }: DataFile): boolean =>
      ![...found.values()].some(({ file }) =>
        (file.parts ?? [file]).some((part) => label === part.label || label === `${part.label}.gz`),
      );
    if (this.source.movies) {
      for (const table of ['flagged_movies', 'genre_names']) found.delete(table);
      found.set('listed_movies', {
        file: this.source.movies,
        spec: specOf('listed_movies'),
        why: '--movies says so',
      });
    }
    const tables = folder.filter(isLeft).filter(isTableFile);
    for (const kind of [
      'listed_movies',
      'untitled_movies',
      'links',
      'tags',
      'genome_scores',
      'genome_tags',
    ]) {
      const table = kind.replace('untitled', 'listed');
      if (found.has(table) || (table === 'listed_movies' && found.has('flagged_movies'))) continue;
      const fitting = await this.holding(kind, tables, ratedKey);
      const [file] = table === 'listed_movies' ? await this.fullestFirst(fitting) : fitting;
      // Further files of movies add their fields to those of the first.
      if (fitting.length === 1 || (file && table === 'listed_movies'))
        found.set(table, { file, spec: specOf(table), why: 'its columns show it' });
    }
    for (const file of found.has('listed_movies')
      ? []
      : tables.filter(isLeft).slice(0, MOST_SAMPLED)) {
      const sample = await this.sampleOf(file).catch(() => undefined);
      if (
        sample &&
        !tableOf(sample, ratedKey) &&
        placeOf(sample, [...HEADERS.title.filter((key) => key !== 'name'), 'genres']) >= 0
      ) {
        progress.warn(
          `${file.label} seems to describe movies, but is not read, because no column has their ids. Call that column movieId.`,
        );
      }
    }
    return folder.filter(isLeft);
  }

  /** By how many of the title, the genres and the year each has. */
  private async fullestFirst(files: readonly DataFile[]): Promise<DataFile[]> {
    const counts = new Map<DataFile, number>();
    for (const file of files) {
      const columns = movieColumnsIn((await this.sampleOf(file)) ?? { rows: [] }, -1);
      counts.set(file, columns.filter(({ name }) => LISTED.includes(name)).length);
    }
    return files.toSorted((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0));
  }

  private async holding(
    table: string,
    files: readonly DataFile[],
    ratedKey?: string,
  ): Promise<DataFile[]> {
    const fitting: DataFile[] = [];
    for (const file of files.slice(0, MOST_SAMPLED)) {
      // A file that is no table at all is only one of the others.
      const sample = await this.sampleOf(file).catch(() => undefined);
      if (sample && tableOf(sample, ratedKey) === table) fitting.push(file);
    }
    return fitting;
  }

  private mentionMoviesBeside(): void {
    const { isLoneFile, files } = this.source;
    const content = files.at(0)?.content;
    if (!isLoneFile || typeof content !== 'string') return;
    const beside = ['movies.csv', 'movies.dat']
      .map((name) => join(dirname(content), name))
      .find(existsSync);
    if (beside)
      this.context.progress.warn(
        `${posix.basename(beside)} lies beside ${content}, and is not read. To read it, add --movies ${beside}.`,
      );
  }

  private sampleOf(file: DataFile): Promise<Sample | undefined> {
    const sample = this.samples.get(file) ?? sampleOf(file, this.context, this.sampleParquet);
    this.samples.set(file, sample);
    return sample;
  }
}
