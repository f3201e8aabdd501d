import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited, useAnswer } from '../answer.js';
import { api, type Id, type ReportEntry, type Row } from '../api.js';
import { cellText, countText, wordsOf } from '../format.js';
import { linkTo } from '../route.js';

const PAGE_ROWS = 25;

export function ReportTable({ report: { name, columns, total } }: { report: ReportEntry }): VNode {
  const [offset, setOffset] = useState(0);
  const page = useAnswer(() => api.reportPage(name, offset, PAGE_ROWS), [name, offset]);
  const end = Math.min(offset + PAGE_ROWS, total);
  return (
    <>
      <Awaited answer={page}>
        {({ rows }) => <Table name={name} columns={columns} rows={rows} />}
      </Awaited>
      {total > PAGE_ROWS && (
        <div class="pager">
          <button
            aria-disabled={offset === 0}
            onClick={() => setOffset(Math.max(offset - PAGE_ROWS, 0))}
          >
            Previous
          </button>
          <span role="status">
            {countText(offset + 1)} to {countText(end)} of {countText(total)}
          </span>
          <button aria-disabled={end === total} onClick={() => end < total && setOffset(end)}>
            Next
          </button>
        </div>
      )}
    </>
  );
}

function Table({
  name,
  columns,
  rows,
}: {
  name: string;
  columns: readonly string[];
  rows: readonly Row[];
}): VNode {
  const has = (column: string, test: (value: unknown) => boolean): boolean =>
    rows.some((row) => test(row[column]));
  const shapes = columns.map((column) => ({
    column,
    class: has(column, (value) => typeof value === 'number') ? 'number' : undefined,
    isFractional: has(column, (value) => typeof value === 'number' && !Number.isInteger(value)),
  }));
  const cell = (row: Row, { column, isFractional }: (typeof shapes)[number]): VNode | string => {
    const value = row[column];
    if (isFractional && typeof value === 'number') return value.toFixed(3);
    return column === 'title' && 'movieId' in row ? (
      <a href={linkTo('films', row.movieId as Id)}>{cellText(value)}</a>
    ) : (
      cellText(value)
    );
  };
  return (
    <div class="scrolls" role="region" aria-label={`Rows of ${name}`} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {shapes.map((shape) => (
              <th key={shape.column} class={shape.class}>
                {wordsOf(shape.column)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={at}>
              {shapes.map((shape) => (
                <td key={shape.column} class={shape.class}>
                  {cell(row, shape)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
