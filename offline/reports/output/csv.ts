import { DuckDBTypeId } from '@duckdb/node-api';
import { FORMULA_START } from '../../../models/reports/formula-start.js';
import { decoded, idAsJson, type Result, selectCells } from './result.js';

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
  return `CASE WHEN regexp_matches(${text}, '${FORMULA_START.source}') THEN '''' || ${text} ELSE ${text} END`;
}
