import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join, posix } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import { sqlText } from '../../engines/duckdb.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile, Source } from '../sources/source.js';
import { unpack } from '../sources/unpack.js';
import {
  damagedError,
  fileOf,
  MANIFEST_FILE,
  parseManifest,
  warnIfOrderMayBeLost,
} from './manifest.js';

/** A table as `usher convert` wrote it: checked, typed and with its ids numbered. */
export interface ConvertedTable {
  readonly label: string;
  /** One file, or the parts that Spark wrote to a folder of that name. */
  readonly converted: readonly DataFile[];
  readonly rows: number;
}

/** The tables of a converted data set, or undefined if the source is not one. */
export async function planConverted(
  source: Source,
  context: ReadContext,
): Promise<Map<string, ConvertedTable> | undefined> {
  await refuseNumberedIds(source.label);
  const file = manifestOf(source);
  if (!file) return undefined;
  const { path } = await unpack(file, context);
  const manifest = parseManifest(await readFile(path, 'utf8'), file.label);
  warnIfOrderMayBeLost(manifest, source.label, context);
  const late = (['movies', 'feedback', 'unrated', 'events'] as const).find(
    (flag) => context[flag] !== undefined,
  );
  if (late)
    throw new InputError(
      `${source.label} is converted already, so --${late} can change nothing. Give it to usher convert instead.`,
    );
  context.findings.files.push({
    name: MANIFEST_FILE,
    role: 'list of converted tables',
    why: 'usher convert wrote it',
  });
  const plans = Object.entries(manifest.tables).map(([table, { rows }]) => {
    const name = posix.join(posix.dirname(file.name), fileOf(table));
    const converted = source.files.filter(
      (other) =>
        other.name === name ||
        (posix.dirname(other.name) === name && other.name.endsWith('.parquet')),
    );
    if (converted.length === 0) {
      throw new InputError(`${source.label} lacks ${name}, which ${file.name} lists.`);
    }
    const label = file.label.slice(0, -MANIFEST_FILE.length) + fileOf(table);
    return [table, { label, converted, rows }] as const;
  });
  return new Map(plans);
}

export async function loadConverted(
  table: string,
  { label, converted, rows }: ConvertedTable,
  context: ReadContext,
): Promise<void> {
  const { database, inPlace } = context;
  const paths = [];
  for (const part of converted) paths.push(sqlText((await unpack(part, context)).path));
  const scan = `read_parquet([${paths.join(', ')}], hive_partitioning = false)`;
  const found = await database.number(`SELECT count(*) FROM ${scan}`).catch(() => undefined);
  if (found !== rows) throw damagedError(label);
  await database.run(`CREATE ${inPlace ? 'VIEW' : 'TABLE'} ${table} AS FROM ${scan}`);
}

/** At the top, or in the source's only folder: a copy kept beside the original files is not meant. */
function manifestOf({ files }: Source): DataFile | undefined {
  const folders = new Set(files.map(({ name }) => posix.dirname(name)));
  const folder = folders.size === 1 ? [...folders][0] : '.';
  return files.find(({ name }) => name === posix.join(folder, MANIFEST_FILE));
}

/** Read alone, a converted table would give the numbers of its text ids for the ids. */
async function refuseNumberedIds(path: string): Promise<void> {
  const manifest = join(dirname(path), MANIFEST_FILE);
  if (!existsSync(manifest)) return;
  const { tables } = parseManifest(await readFile(manifest, 'utf8'), manifest);
  const isPart = Object.keys(tables).some(
    (table) => join(dirname(path), fileOf(table)) === join(dirname(path), basename(path)),
  );
  if (isPart && tables.text_ids.rows > 0) {
    throw new InputError(`${path} is a part of a converted data set. Name its folder instead.`);
  }
}
