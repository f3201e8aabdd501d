import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../../common/package-path.js';
import { didYouMean, nearMatches } from './near-matches.js';
import type { Report } from './report.js';

export interface CatalogueReport extends Report {
  readonly name: string;
  /** The folder that holds it. */
  readonly group: string;
  readonly sql: string;
}

const FOLDER = packagePath('offline', 'reports', 'catalogue');

/** Every report, by group and then by name. */
export function allReports(): Promise<CatalogueReport[]> {
  return Promise.all(sqlFiles().map(readReport));
}

export async function findReport(name: string): Promise<CatalogueReport> {
  const files = sqlFiles();
  const names = files.map((file) => basename(file, '.sql'));
  if (names.includes(name)) return readReport(files[names.indexOf(name)]);
  throw new InputError(
    `There is no report "${name}".${didYouMean(nearMatches(name, names))} usher report --list shows them all.`,
  );
}

function sqlFiles(): string[] {
  const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' });
  return files.filter((file) => file.endsWith('.sql')).sort();
}

async function readReport(file: string): Promise<CatalogueReport> {
  const [group, name] = [dirname(file), basename(file, '.sql')];
  // The SQL stays in the source tree; the entry is compiled, or not, as this file is.
  const entry = `./catalogue/${group}/${name}${extname(import.meta.url)}`;
  const module = (await import(/* @vite-ignore */ entry)) as { default: Report };
  return { ...module.default, name, group, sql: readFileSync(join(FOLDER, file), 'utf8') };
}
