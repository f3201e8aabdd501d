import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { FIRST_TEXT_ID } from '../../datasets/tables/text-ids.js';
import { type DuckDb, sqlName } from '../../engines/duckdb.js';

export interface ResultColumn {
  readonly name: string;
  readonly type: DuckDBType;
}

/** A report's query, ready to run. Only projections may be laid over it: they keep its order. */
export interface Result {
  readonly database: DuckDb;
  readonly sql: string;
  readonly columns: readonly ResultColumn[];
  readonly hasTextIds: boolean;
}

/** The SQL for an id that may be a number or a text, given the SQL of each. */
export type IdForm = (number: string, text: string) => string;

export const idAsJson: IdForm = (number, text) => `coalesce(to_json(${text}), to_json(${number}))`;
export const idAsText: IdForm = (number, text) => `coalesce(${text}, ${number}::VARCHAR)`;

export async function resultOf(database: DuckDb, sql: string): Promise<Result> {
  const hasTextIds = (await database.number('SELECT count(*) FROM text_ids')) > 0;
  if (hasTextIds) {
    await database.run('SET VARIABLE id_texts = (SELECT list(text ORDER BY id) FROM text_ids)');
  }
  return { database, sql, columns: await database.columns(sql), hasTextIds };
}

/** Selects every column under its own name, as `cell` writes it. */
export function selectCells(result: Result, cell: (column: ResultColumn) => string): string {
  const cells = result.columns.map((column) => `${cell(column)} AS ${sqlName(column.name)}`);
  return `SELECT ${cells.join(', ')} FROM (${result.sql})`;
}

/** An id is a BIGINT of such a name. */
export function isIdName(name: string): boolean {
  return /Ids?$/.test(name);
}

/** A column with its text ids restored. */
export function decoded(result: Result, { name, type }: ResultColumn, form: IdForm): string {
  const decode = (value: string, name: string, type: DuckDBType): string => {
    if (type.typeId === DuckDBTypeId.LIST) {
      return `list_transform(${value}, lambda item: ${decode('item', name, type.valueType)})`;
    }
    if (type.typeId === DuckDBTypeId.STRUCT) {
      const fields = type.entryNames.map((field, index) => {
        const inner = decode(`(${value}).${sqlName(field)}`, field, type.entryTypes[index]);
        return `${sqlName(field)} := ${inner}`;
      });
      return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(', ')}) END`;
    }
    if (type.typeId !== DuckDBTypeId.BIGINT || !isIdName(name)) return value;
    const text = `getvariable('id_texts')[greatest(${value} - ${FIRST_TEXT_ID - 1n}, 0)]`;
    return form(value, text);
  };
  return result.hasTextIds ? decode(sqlName(name), name, type) : sqlName(name);
}

/** The rows, ready to be written as JSON. */
export function selectForJson(result: Result): string {
  return selectCells(result, (column) => decoded(result, column, idAsJson));
}
