import { readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join, sep } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../../common/package-path.js';
import { didYouMean, nearMatches } from './near-matches.js';
import type { Report } from './report.js';

export interface NamedReport extends Report {
  readonly name: string;
  /** The top folder that holds it. Subfolders only keep a large group tidy. */
  readonly group: string;
  readonly sql: string;
}

const FOLDER = packagePath('offline', 'reports', 'definitions');

/** Every report, by group and then by name. */
export function allReports(): Promise<NamedReport[]> {
  return Promise.all(sqlFiles().map(readReport));
}

export async function findReport(name: string): Promise<NamedReport> {
  const files = sqlFiles();
  const names = files.map((file) => basename(file, '.sql'));
  if (names.includes(name)) return readReport(files[names.indexOf(name)]);
  throw new InputError(
    `There is no report "${name}".${didYouMean(nearMatches(name, names))} usher report --list shows them all.`,
  );
}

function sqlFiles(): string[] {
  const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' });
  const key = (file: string): string => join(groupOf(file), basename(file));
  return files.filter((file) => file.endsWith('.sql')).sort((a, b) => (key(a) < key(b) ? -1 : 1));
}

const groupOf = (file: string): string => file.split(sep)[0];

async function readReport(file: string): Promise<NamedReport> {
  const [group, name] = [groupOf(file), basename(file, '.sql')];
  // The SQL stays in the source tree; the entry is compiled, or not, as this file is.
  const entry = `./definitions/${file.replace(/\.sql$/, extname(import.meta.url))}`;
  const module = (await import(/* @vite-ignore */ entry)) as { default: Report };
  return { ...module.default, name, group, sql: readFileSync(join(FOLDER, file), 'utf8') };
}
