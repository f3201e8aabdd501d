import { parse } from 'csv-parse/sync';

export const DELIMITERS = [',', '\t', ';', '::', '|'];

/** Nothing but delimiters, empty quotes, white space or the end-of-file mark of DOS. */
// eslint-disable-next-line no-control-regex
export const EMPTY_ROW = /^(?:[\s,;|:\x1a]|"")*$/;

const MOST_LINES_ABOVE = 40;

export interface TableRow {
  /** The line on which it ends, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface SplitTable {
  readonly delimiter: string;
  /** There is none unless it has a name that is known. */
  readonly header?: TableRow;
  /** Those below the header. */
  readonly rows: readonly TableRow[];
  /** The commonest number of cells. */
  readonly width: number;
}

/** Drops a unit or a type too: `Rating (1-5)`, `user_id:token`. */
export function headerKey(header: string): string {
  return header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=\S)\s*(\(.*\)|\[.*\]|:\w+)\s*$/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Splits a small text by the delimiter that gives the most known headers, and then the most even rows. */
export function splitTable(
  lines: readonly string[],
  known: ReadonlySet<string>,
  leastWidth = 2,
): SplitTable {
  const start = lines.slice(0, 500);
  const scored = DELIMITERS.map((delimiter) => {
    const { header, rows, width } = splitBy(start, delimiter, known, leastWidth);
    const even = width > 1 ? rows.filter(({ cells }) => cells.length === width).length : 0;
    return { delimiter, score: [header ? knownIn(header, known) : 0, even, width] };
  });
  scored.sort((a, b) => b.score.map((value, at) => value - a.score[at]).find(Boolean) ?? 0);
  return splitBy(lines, scored[0].delimiter, known, leastWidth);
}

/** A quoted cell may run over several lines. A quotation mark that never closes is taken as text. */
function splitBy(
  lines: readonly string[],
  delimiter: string,
  known: ReadonlySet<string>,
  leastWidth: number,
): SplitTable {
  const all: TableRow[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (EMPTY_ROW.test(lines[at])) continue;
    let [text, last] = [lines[at], at];
    let cells = cellsOf(text, delimiter);
    while (!cells && last + 1 < Math.min(lines.length, at + 20))
      cells = cellsOf((text += `\n${lines[++last]}`), delimiter);
    if (cells) at = last;
    all.push({
      line: at + 1,
      cells: (cells ?? lines[at].split(delimiter)).map((cell) => cell.trim()),
    });
  }
  const top = all.slice(0, MOST_LINES_ABOVE);
  const most = Math.max(...top.map((row) => knownIn(row, known)));
  // One known word makes a header only in the first row of several cells: a title may be "Time".
  const first =
    top.find(({ cells }) => cells.filter(Boolean).length > 1) ??
    (leastWidth === 1 ? top[0] : undefined);
  const header =
    most > 1
      ? top.find((row) => knownIn(row, known) === most)
      : first && knownIn(first, known) > 0 && !first.cells.some((cell) => /^\d+$/.test(cell))
        ? first
        : undefined;
  const rows = header
    ? all.slice(all.indexOf(header) + 1).filter(({ cells }) => cells.join() !== header.cells.join())
    : all;
  const widths = new Map<number, number>();
  for (const { cells } of rows) widths.set(cells.length, (widths.get(cells.length) ?? 0) + 1);
  const width =
    [...widths].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? header?.cells.length ?? 0;
  return { delimiter, header, rows, width };
}

/** Undefined where a quoted cell is still open. */
export function cellsOf(text: string, delimiter: string): string[] | undefined {
  if (delimiter === '::' || !text.includes('"')) return text.split(delimiter);
  try {
    return parse(text, {
      delimiter,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      record_delimiter: '\0',
    })[0];
  } catch {
    return undefined;
  }
}

function knownIn({ cells }: TableRow, known: ReadonlySet<string>): number {
  return new Set(cells.map(headerKey).filter((key) => known.has(key))).size;
}
