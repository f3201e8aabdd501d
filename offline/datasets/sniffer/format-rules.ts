import { rm } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { InputError } from '../../../common/input-error.js';
import { cellsOf, EMPTY_ROW, headerKey, type SplitTable } from '../../../common/split-table.js';
import { MOVIE_FIELDS } from '../../../models/catalogue/movie-fields.js';
import type { ReadContext } from '../read-context.js';
import type { DataFile } from '../sources/source.js';
import { unpack } from '../sources/unpack.js';
import { readLines } from '../text/read-lines.js';
import { HEADERS, MOVIE_HEADERS } from './headers.js';
import { placeOf, type Sample } from './sample.js';

interface Start {
  readonly label: string;
  readonly lines: readonly string[];
  readonly table: SplitTable;
  readonly known: ReadonlySet<string>;
}

interface Format {
  readonly header?: readonly string[];
  /** For one file. It gives each line's cells, or none for a line that is no row. */
  readonly reader: (onFault?: (problem: string) => void) => (line: string) => readonly string[];
  /** What is wrong with a line that gives too few or too many cells. */
  readonly widthFault?: string;
}

/** Of a row of ratings, which may hold a whole review. */
const MOST_CELL_LENGTH = 2000;
/** These fields are JSON themselves. */
const NESTED_HEADERS = [...MOVIE_FIELDS.metadata.headers, ...MOVIE_FIELDS.availability.headers];
const NETFLIX_BLOCK = /^(\d+):\s*$/;
const NETFLIX_TITLE = /^(\d+),(\d{4}|NULL),(.*)$/;

/** Formats that are no plain table. Each is rewritten as one, line for line, so that errors name the right line. */
const FORMAT_RULES: Readonly<
  Record<string, (filled: readonly string[], start: Start) => Format | undefined>
> = {
  'JSON lines'(filled, { label, known }) {
    if (/^\s*(\[\s*(\{|$)|\{\s*$)/.test(filled[0])) {
      throw new InputError(
        `${label} is one JSON document. Save it with an object on each line, as jq -c '.[]' does.`,
      );
    }
    if (!objectOf(filled[0])) return undefined;
    const header = [...new Set(filled.flatMap((line) => Object.keys(objectOf(line) ?? {})))];
    const cellOf = (value: unknown): string => {
      if (Array.isArray(value)) return value.map(cellOf).join('|');
      if (typeof value === 'object' && value && 'name' in value) return cellOf(value.name);
      return typeof value === 'string'
        ? value
        : value === null || value === undefined
          ? ''
          : JSON.stringify(value);
    };
    const isOfUsers = placeOf({ header, rows: [] }, HEADERS.user) >= 0;
    const isWanted = (key: string): boolean =>
      known.has(key) || (!isOfUsers && MOVIE_HEADERS.includes(key));
    const whole = header.filter((key) => NESTED_HEADERS.includes(headerKey(key)));
    const reader: Format['reader'] = (onFault) => {
      const checked = new Set(header);
      return (line) => {
        const object = objectOf(line);
        if (!object) return [line];
        for (const key in object) {
          if (checked.has(key) || object[key] === null) continue;
          checked.add(key);
          if (isWanted(headerKey(key)))
            onFault?.(
              `the key ${JSON.stringify(key)} is in none of the first lines, which settle the columns. Give it to the first line too, if only as null`,
            );
        }
        return header.map((key) => {
          const value = Object.hasOwn(object, key) ? object[key] : null;
          if (whole.includes(key) && value && typeof value === 'object')
            return JSON.stringify(value);
          return isOfUsers ? cellOf(value).slice(0, MOST_CELL_LENGTH) : cellOf(value);
        });
      };
    };
    return { header, reader, widthFault: 'the line is not a JSON object' };
  },

  'blocks of the Netflix Prize'(filled) {
    if (!NETFLIX_BLOCK.test(filled[0]) || !filled.some((line) => /^\d+,\d,/.test(line)))
      return undefined;
    const reader: Format['reader'] = () => {
      let movie = '';
      return (line) => {
        const block = NETFLIX_BLOCK.exec(line);
        movie = block?.[1] ?? movie;
        return block ? [] : [movie, ...line.split(',')];
      };
    };
    return {
      header: ['movieId', 'userId', 'rating', 'date'],
      reader,
      widthFault: 'the line is neither MOVIE: nor USER,RATING,DATE',
    };
  },

  'titles of the Netflix Prize'(filled) {
    const titles = filled.map((line) => NETFLIX_TITLE.exec(line)?.[3]);
    if (
      titles.includes(undefined) ||
      2 * titles.filter((title) => /^\W*\p{L}/u.test(title ?? '')).length <= titles.length
    )
      return undefined;
    // Its commas are not quoted.
    return {
      header: ['movieId', 'year', 'title'],
      reader: () => (line) => NETFLIX_TITLE.exec(line)?.slice(1) ?? [line],
    };
  },

  'a table with row names, as R writes it'(
    _,
    { table: { header, rows, width, delimiter }, lines },
  ) {
    if (
      !header ||
      !hasRowNames(
        header.cells,
        rows.map(({ cells }) => cells),
        width,
      )
    )
      return undefined;
    const split = (line: string): string[] => cellsOf(line, delimiter) ?? [line];
    return {
      header: header.cells,
      reader: belowHeader(lines[header.line - 1], (line) => split(line).slice(1)),
    };
  },

  'a table divided by spaces'(filled, { table, known }) {
    if (table.width > 1) return undefined;
    const split = (line: string): string[] =>
      Array.from(
        line.matchAll(/"((?:[^"]|"")*)"|\d{4}-\d\d-\d\d \d\d:\S+|\S+/g),
        ([word, quoted]) => quoted?.replaceAll('""', '"') ?? word,
      );
    const rows = filled.map(split);
    const at = rows.findIndex(
      (cells) =>
        cells.filter((cell) => known.has(headerKey(cell))).length > 1 &&
        !cells.some((cell) => /^\d+$/.test(cell)),
    );
    const body = rows.slice(at + 1);
    const width = body.at(-1)?.length ?? 0;
    if (
      width < 2 ||
      body.filter(({ length }) => length === width).length < 0.8 * body.length ||
      !/\d/.test(body.join())
    )
      return undefined;
    if (at < 0) return { reader: () => split };
    const skipped = Number(hasRowNames(rows[at], body, width));
    return {
      header: rows[at],
      reader: belowHeader(filled[at], (line) => split(line).slice(skipped)),
    };
  },
};

/** The sample of files that need rewriting, or undefined for a plain table. */
export function formatOf(
  start: Start,
  files: readonly DataFile[],
  context: ReadContext,
): Sample | undefined {
  const filled = start.lines.filter((line) => !EMPTY_ROW.test(line));
  for (const [name, rule] of Object.entries(FORMAT_RULES)) {
    const format = rule(filled, start);
    if (!format) continue;
    const { header, reader, widthFault } = format;
    const rows = filled.map(reader()).filter(({ length }) => length > 1);
    const text = {
      delimiter: ',',
      firstLine: 1,
      width: header?.length ?? rows.at(-1)?.length ?? 0,
      widthFault,
    };
    const content = (file: DataFile) => () =>
      Promise.resolve(Readable.from(rewritten(file, format, context)));
    return {
      header,
      rows,
      text,
      files: files.map((file) => ({ ...file, format: name, content: content(file) })),
    };
  }
  return undefined;
}

async function* rewritten(
  packed: DataFile,
  { reader }: Format,
  context: ReadContext,
): AsyncGenerator<Buffer> {
  const file = await unpack(packed, context);
  let lineNumber = 0;
  const read = reader((problem) => {
    throw new InputError(`${file.label}, line ${lineNumber}: ${problem}.`);
  });
  const quoted = (cell: string): string =>
    /[",\r\n\0]/.test(cell) ? `"${cell.replaceAll('"', '""').replace(/[\r\n\0]/g, ' ')}"` : cell;
  for await (const { lines } of readLines(file, context.progress)) {
    yield Buffer.from(
      lines
        .map((line) => {
          lineNumber++;
          return `${EMPTY_ROW.test(line) ? '' : read(line).map(quoted).join(',')}\n`;
        })
        .join(''),
    );
  }
  await rm(file.path);
}

function belowHeader(header: string, split: (line: string) => string[]): Format['reader'] {
  return () => {
    let isBelow = false;
    return (line) => {
      if (line === header) isBelow = true;
      return isBelow && line !== header ? split(line) : [];
    };
  };
}

/** Each row starts with one more cell than the header has, and no two start alike. */
function hasRowNames(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  width: number,
): boolean {
  const isNamed =
    new Set(rows.map(([name]) => name)).size === rows.length && rows.some((cells) => cells.at(-1));
  return (
    width === header.length + 1 &&
    rows.length > 1 &&
    isNamed &&
    rows.every(({ length }) => length === width)
  );
}

function objectOf(line: string): Record<string, unknown> | undefined {
  if (!/^\s*\{/.test(line)) return undefined;
  try {
    // A long number is an id or a time, and would lose its last digits.
    return JSON.parse(
      /\d{16}/.test(line)
        ? line.replace(
            /"(?:[^"\\]|\\.)*"|(?<![\d.])(-?\d{16,})(?![\d.eE])/g,
            (all, long?: string) => (long ? `"${long}"` : all),
          )
        : line,
    ) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}
