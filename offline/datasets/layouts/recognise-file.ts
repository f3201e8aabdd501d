import { sqlText } from '../../engines/duckdb.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile } from '../sources/source.js';
import { type PlainFile, unpack } from '../sources/unpack.js';
import { hasHeaderOf } from '../text/detect-dialect.js';
import { namesMostColumns } from '../text/match-header.js';
import type { FileTable } from './layout.js';

/** Whether a file's header is this table's. The file comes back unpacked, to do that only once. */
export async function recogniseFile(
  packed: DataFile,
  spec: FileTable,
  context: ReadContext,
): Promise<{ file: DataFile; isRecognised: boolean }> {
  const file = await unpack(packed, context);
  const isRecognised =
    file.kind === 'parquet'
      ? namesMostColumns(await parquetHeaders(file, context), spec)
      : await hasHeaderOf(file, spec);
  return { file: { ...packed, content: file.path }, isRecognised };
}

/** A damaged file has none. Loading it will say what is wrong. */
async function parquetHeaders({ path }: PlainFile, { database }: ReadContext): Promise<string[]> {
  const columns = await database
    .rows<{ name: string }>(`SELECT name FROM parquet_schema(${sqlText(path)})`)
    .catch(() => []);
  return columns.map(({ name }) => name);
}
