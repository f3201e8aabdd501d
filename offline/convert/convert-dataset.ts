import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { sqlText } from '../engines/duckdb.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { DuckDbReports } from '../reports/engines/duckdb-reports.js';
import { createSharedTables } from '../reports/prepare-tables.js';
import type { Dataset } from '../datasets/dataset.js';
import { LAYOUTS } from '../datasets/layouts/match-layout.js';
import { type DuckDbDataset, type DatasetOptions, openDataset } from '../datasets/open-dataset.js';
import { ScratchFolder } from '../../common/scratch-folder.js';
import { isClutter } from '../datasets/sources/source.js';
import { isRepeatingTable, markReplaced } from '../datasets/tables/replaced-rows.js';
import {
  type ConvertedManifest,
  fileOf,
  FORMAT,
  MANIFEST_FILE,
  manifestText,
  parseManifest,
} from '../datasets/converted/manifest.js';

/** Writes a data set's canonical tables as Parquet, to a folder that `openDataset` reads back. */
export async function convertDataset(
  source: string,
  out: string,
  options: DatasetOptions = {},
): Promise<ConvertedManifest> {
  const dataset = await openDataset(source, options);
  let drafts: ScratchFolder | undefined;
  try {
    const earlierFiles = await prepareFolder(out);
    // Inside the folder, which may be a volume of its own.
    drafts = new ScratchFolder(join(out, '.usher-drafts-'));
    const manifest = await writeTables(dataset, drafts.path, options.progress ?? silentProgress);
    writeFileSync(join(drafts.path, MANIFEST_FILE), manifestText(manifest));
    // The old tables leave before the manifest changes, and the new ones arrive after. So a folder
    // caught in between is refused for the files that it lacks.
    for (const file of earlierFiles) rmSync(join(out, file), { recursive: true });
    for (const file of [MANIFEST_FILE, ...Object.keys(manifest.tables).map(fileOf)]) {
      renameSync(join(drafts.path, file), join(out, file));
    }
    return manifest;
  } finally {
    await dataset.close();
    drafts?.remove();
  }
}

async function writeTables(
  dataset: DuckDbDataset,
  folder: string,
  progress: Progress,
): Promise<ConvertedManifest> {
  const { database } = dataset;
  const names = await progress.stage('reading ratings', () => tablesToConvert(dataset));
  // All before any is written, because loading a table may renumber the text ids of the others.
  await progress.stage('reading files', async (advance) => {
    for (const [index, table] of names.entries()) {
      await dataset.load(table);
      if (isRepeatingTable(table)) await markReplaced(database, table);
      advance((index + 1) / names.length);
    }
  });
  if (dataset.has('genome_scores')) {
    // Most of the work of matching users to a movie, and the same for every movie.
    await progress.stage('profile norms', () =>
      createSharedTables(new DuckDbReports(dataset), ['profile_norms']),
    );
    names.push('profile_norms');
  }
  const tables: ConvertedManifest['tables'] = {};
  await progress.stage('writing Parquet', async (advance) => {
    for (const [index, table] of [...new Set([...names, 'text_ids'])].entries()) {
      const path = sqlText(join(folder, fileOf(table)));
      tables[table] = { rows: await database.number(`COPY ${table} TO ${path} (FORMAT parquet)`) };
      advance(index / names.length);
    }
  });
  return { format: FORMAT, tables };
}

export async function tablesToConvert(dataset: Dataset): Promise<string[]> {
  // What the ratings turn out to be decides which tables there are.
  if (dataset.has('ratings')) await dataset.load('ratings');
  const steps = LAYOUTS.flatMap((layout) => layout.steps ?? []);
  return dataset.tables.filter((table) => !steps.includes(table.replace(/_\d+$/, '')));
}

function prepareFolder(out: string): Promise<string[]> {
  let names: string[];
  try {
    mkdirSync(out, { recursive: true });
    names = readdirSync(out);
  } catch (error) {
    throw new InputError(`${out} cannot be used as a folder: ${(error as Error).message}`);
  }
  return earlierTables(out, names, () => readFile(join(out, MANIFEST_FILE), 'utf8'));
}

/** Of all that a folder holds, the tables of an earlier conversion. Nothing else is replaced. */
export async function earlierTables(
  out: string,
  held: readonly string[],
  readManifest: () => Promise<string>,
): Promise<string[]> {
  const names = held.filter((name) => !isClutter(name) && name !== 'lost+found');
  const earlier = names.includes(MANIFEST_FILE)
    ? Object.keys(parseManifest(await readManifest(), `${out}/${MANIFEST_FILE}`).tables).map(fileOf)
    : [];
  const foreign = names.find((name) => name !== MANIFEST_FILE && !earlier.includes(name));
  if (foreign !== undefined) {
    throw new InputError(
      `${out} holds ${foreign}, which usher convert did not write. Choose a new or empty folder.`,
    );
  }
  return earlier.filter((file) => names.includes(file));
}
