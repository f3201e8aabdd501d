import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';

const BUFFER_BYTES = 1 << 20;
/** More than any row takes, so that the buffer is checked only between rows. */
const ROW_BYTES = 1 << 12;
const [COMMA, POINT, NEWLINE, ZERO] = Buffer.from(',.\n0');

/** Writes fields straight into bytes: making a string of each would take most of the run. */
export class CsvWriter {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private length = 0;

  private constructor(private readonly descriptor: number) {}

  /** Creates the file, lets `fill` write its rows, and returns once they are on disk. */
  static write<T>(path: string, columns: readonly string[], fill: (csv: CsvWriter) => T): T {
    const descriptor = openSync(path, 'wx');
    try {
      const csv = new CsvWriter(descriptor);
      for (const column of columns) csv.text(column);
      csv.endRow();
      const result = fill(csv);
      csv.flush();
      fsyncSync(descriptor);
      return result;
    } finally {
      closeSync(descriptor);
    }
  }

  /** From 0 to 2^31 - 1. */
  integer(value: number): this {
    let width = 1;
    for (let limit = 10; limit <= value; limit *= 10) width++;
    return this.digits(value, width, COMMA);
  }

  /** From 0 to below 10. */
  decimal(value: number, places: number): this {
    let unit = 1;
    for (let place = 0; place < places; place++) unit *= 10;
    const scaled = Math.round(value * unit);
    return this.digits(scaled / unit, 1, POINT).digits(scaled % unit, places, COMMA);
  }

  text(value: string): this {
    const field = /[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
    this.length += this.buffer.write(field, this.length);
    this.buffer[this.length++] = COMMA;
    return this;
  }

  endRow(): void {
    this.buffer[this.length - 1] = NEWLINE;
    if (this.length > BUFFER_BYTES - ROW_BYTES) this.flush();
  }

  private digits(value: number, width: number, terminator: number): this {
    const { buffer, length } = this;
    let rest = value | 0;
    for (let at = length + width - 1; at >= length; at--) {
      const tens = (rest / 10) | 0;
      buffer[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    buffer[length + width] = terminator;
    this.length += width + 1;
    return this;
  }

  private flush(): void {
    writeFileSync(this.descriptor, this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}
