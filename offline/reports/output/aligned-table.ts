import stringWidth from 'string-width';
import { readJsonLines } from './json-lines.js';

/** A longer cell is printed whole, but does not widen its column. */
const WIDEST_COLUMN = 80;
const DECIMALS = 6;
const PLAIN = /^[ -~]*$/;

/** Lays out a file of JSON lines for people. It is read twice, first to measure the columns. */
export async function* alignedTable(
  path: string,
  columns: readonly { readonly name: string }[],
  hasHeader: boolean,
): AsyncGenerator<string> {
  const names = columns.map(({ name }) => name);
  const widths = names.map((name) => (hasHeader ? name.length : 0));
  const isNumeric = names.map(() => true);
  const isFractional = names.map(() => false);
  const wholeWidths = names.map(() => 0);
  for await (const rows of rowBatches(path, names)) {
    for (const row of rows) {
      row.forEach((value, at) => {
        if (typeof value === 'number') {
          isFractional[at] ||= !Number.isInteger(value);
          wholeWidths[at] = Math.max(wholeWidths[at], value.toFixed(1).length - 2);
        } else if (value !== null) {
          isNumeric[at] = false;
          widths[at] = Math.max(widths[at], Math.min(widthOf(textOf(value)), WIDEST_COLUMN));
        }
      });
    }
  }
  wholeWidths.forEach((whole, at) => {
    widths[at] = Math.max(widths[at], whole + (isFractional[at] ? DECIMALS + 1 : 0));
  });

  const line = (row: readonly unknown[]): string => {
    const cells = row.map((value, at) => {
      const isDecimal = typeof value === 'number' && isFractional[at];
      const text = isDecimal ? value.toFixed(DECIMALS) : textOf(value);
      const padding = ' '.repeat(Math.max(0, widths[at] - widthOf(text)));
      return isNumeric[at] ? padding + text : text + padding;
    });
    return `${cells.join('  ').trimEnd()}\n`;
  };
  if (hasHeader) yield line(names) + line(widths.map((width) => '-'.repeat(width)));
  for await (const rows of rowBatches(path, names)) yield rows.map(line).join('');
}

async function* rowBatches(path: string, names: readonly string[]): AsyncGenerator<unknown[][]> {
  for await (const lines of readJsonLines(path)) {
    yield lines.map((line) => {
      const row = JSON.parse(line) as Record<string, unknown>;
      return names.map((name) => row[name]);
    });
  }
}

/** Control characters are spelt out, or they would break the lines and steer the terminal. */
function textOf(value: unknown): string {
  if (value === null) return '';
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.replace(/\p{Cc}/gu, (control) => {
    return `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

function widthOf(text: string): number {
  return PLAIN.test(text) ? text.length : stringWidth(text);
}
