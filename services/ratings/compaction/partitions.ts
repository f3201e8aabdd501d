import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const COUNT = 256;

/**
 * Divides rows by a key, so that they can be worked on a part at a time. What does not fit `mostHeld`
 * characters goes to a file that has no name, and so outlives no process.
 */
export class Partitions<Row> {
  private readonly parts = Array.from({ length: COUNT }, () => ({
    held: [] as string[],
    spilled: [] as { readonly position: number; readonly length: number }[],
  }));
  private heldSize = 0;
  private file: FileHandle | undefined;
  private fileSize = 0;

  constructor(private readonly mostHeld = 8e6) {}

  add(key: string, row: Row): void {
    const text = JSON.stringify(row);
    this.parts[crc32(key) % COUNT].held.push(text);
    this.heldSize += text.length;
  }

  async spillIfFull(): Promise<void> {
    if (this.heldSize < this.mostHeld) return;
    const file = (this.file ??= await namelessFile());
    for (const { held, spilled } of this.parts.filter((part) => part.held.length > 0)) {
      const bytes = Buffer.from(held.splice(0).join());
      await file.appendFile(bytes);
      spilled.push({ position: this.fileSize, length: bytes.length });
      this.fileSize += bytes.length;
    }
    this.heldSize = 0;
  }

  /** Each part gives its rows a few at a time, in the order in which they were added. */
  *[Symbol.iterator](): Generator<AsyncGenerator<Row[]>> {
    for (const part of this.parts) yield this.rowsOf(part);
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  private async *rowsOf({
    held,
    spilled,
  }: Partitions<Row>['parts'][number]): AsyncGenerator<Row[]> {
    for (const { position, length } of spilled) {
      const buffer = Buffer.allocUnsafe(length);
      await this.file?.read({ buffer, position });
      yield JSON.parse(`[${buffer.toString()}]`) as Row[];
    }
    yield JSON.parse(`[${held.join()}]`) as Row[];
  }
}

async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `usher-${randomUUID()}`);
  const file = await open(path, 'ax+', 0o600);
  await unlink(path);
  return file;
}
