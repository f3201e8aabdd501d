import { DuckDBTypeId } from '@duckdb/node-api';
import { decoded, idAsJson, type Result, selectCells } from './result.js';

/** A spreadsheet runs a cell that starts so as a formula, unless an apostrophe stands before it. */
const FORMULA_START = String.raw`^([\t\r]|\s*[-=+@＝＋－＠])`;

/** Text is made safe for a spreadsheet, numbers stay numbers, and a list is written as JSON. */
export function selectForCsv(result: Result): string {
  return selectCells(result, (column) => {
    const { typeId } = column.type;
    if (typeId === DuckDBTypeId.LIST || typeId === DuckDBTypeId.STRUCT) {
      return `to_json(${decoded(result, column, idAsJson)})::VARCHAR`;
    }
    const cell = decoded(result, column, (id, text) => `coalesce(${inert(text)}, ${id}::VARCHAR)`);
    return typeId === DuckDBTypeId.VARCHAR ? inert(cell) : cell;
  });
}

function inert(text: string): string {
  return `CASE WHEN regexp_matches(${text}, '${FORMULA_START}') THEN '''' || ${text} ELSE ${text} END`;
}
