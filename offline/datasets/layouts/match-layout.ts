import { posix } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile, Source } from '../sources/source.js';
import { castLayout } from './cast-layout.js';
import { documentsLayout } from './documents-layout.js';
import { imdbLayout } from './imdb-layout.js';
import type { DerivedTable, FileTable, Layout, TableSpec } from './layout.js';
import { ratingsLayout } from './ratings-layout.js';
import { recogniseFile } from './recognise-file.js';
import { vesselsLayout } from './vessels-layout.js';

/** The first that fits applies. */
export const LAYOUTS: readonly Layout[] = [
  ratingsLayout,
  castLayout,
  imdbLayout,
  documentsLayout,
  vesselsLayout,
];
const TABLE_FILE = /\.(csv|tsv|parquet)$/;

/** How to make one table of a data set. */
export type TablePlan = DerivedTable | { readonly spec: FileTable; readonly files: DataFile[] };

/** Finds the source's layout from its file names, and plans each table that it has. */
export async function matchLayout(
  source: Source,
  context: ReadContext,
): Promise<Map<string, TablePlan>> {
  for (const layout of LAYOUTS) {
    const mainSpecs = layout.mainTables.flatMap((table) => layout.tables[table]);
    const mainFiles = source.files.filter((file) => fits(mainSpecs, file));
    if (mainFiles.length > 0) return planTables(layout, folderOf(mainFiles, source));
  }
  const [ratings] = ratingsLayout.tables.ratings as readonly FileTable[];
  const [positions] = vesselsLayout.tables.positions as readonly FileTable[];
  const { file, isRecognised } = await recogniseFile(loneFile(source), positions, context);
  const [table, spec] = isRecognised ? ['positions', positions] : ['ratings', ratings];
  return new Map([[table, { spec, files: [file] }]]);
}

function planTables(layout: Layout, files: readonly DataFile[]): Map<string, TablePlan> {
  const plan = (name: string): TablePlan | undefined => {
    for (const spec of layout.tables[name]) {
      if ('needs' in spec) {
        if (spec.needs.every(plan)) return spec;
      } else {
        const found = filesOf(spec, files);
        if (found.length > 0) return { spec, files: found };
      }
    }
    return undefined;
  };
  const plans = new Map<string, TablePlan>();
  for (const name of Object.keys(layout.tables)) {
    const found = plan(name);
    if (found) plans.set(name, found);
  }
  return plans;
}

/** The files beside the main one: at the top if it is there, else in the one folder that has it. */
function folderOf(mainFiles: readonly DataFile[], source: Source): DataFile[] {
  const folders = [...new Set(mainFiles.map((file) => posix.dirname(file.name)))];
  if (folders.length > 1 && !folders.includes('.')) {
    throw new InputError(
      `${source.label} holds several data sets (${folders.join(', ')}). Name one.`,
    );
  }
  const folder = folders.length > 1 ? '.' : folders[0];
  return source.files.filter((file) => posix.dirname(file.name) === folder);
}

/** `gunzip -k` leaves a file beside its packed twin. Any other pair may differ, so is refused. */
function filesOf(spec: FileTable, all: readonly DataFile[]): DataFile[] {
  const files = all.filter((file) => fits([spec], file));
  const distinct = files.filter((file) => !files.some(({ name }) => `${name}.gz` === file.name));
  if (distinct.length > 1 && !spec.inParts) {
    const labels = distinct.map((file) => file.label).join(' and ');
    throw new InputError(`${labels} hold the same table. Keep one of them.`);
  }
  return distinct.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function loneFile({ label, files, isLoneFile }: Source): DataFile {
  const tables = isLoneFile ? files : files.filter((file) => TABLE_FILE.test(plainName(file)));
  const otherSpecs = Object.values(ratingsLayout.tables).flat();
  // Read as ratings, a file of tags would pass for views.
  if (tables.length === 1 && !fits(otherSpecs, tables[0])) return tables[0];
  const found = files.slice(0, 8).map((file) => file.name);
  throw new InputError(
    `${label} has no ratings file: expected ratings.csv, ratings.dat or u.data, or the path of ` +
      `one file of ratings. Nor has it cast, IMDb, RCV1 or AIS files, for reports. ` +
      `Found ${found.join(', ') || 'no files'}${files.length > 8 ? ', …' : '.'}`,
  );
}

function fits(specs: readonly TableSpec[], file: DataFile): boolean {
  return specs.some((spec) => 'file' in spec && spec.file.test(plainName(file)));
}

function plainName(file: DataFile): string {
  return posix.basename(file.name).toLowerCase().replace(/\.gz$/, '');
}
