import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { ScratchFolder } from '../../../common/scratch-folder.js';
import { lineBatches } from '../../../common/line-batches.js';
import type { SparkOptions } from './options.js';
import { Submission } from './submit.js';

/** The connection to `driver.py`. It carries one request at a time: await each before the next. */
export class DriverLink {
  /** Told the share that Spark's running job has done. */
  onProgress?: (share: number) => void;
  private readonly batches: AsyncGenerator<string[], void>;

  private constructor(
    private readonly socket: Socket,
    private readonly submission: Submission,
  ) {
    this.batches = lineBatches(socket);
    // A broken connection shows as the end of the lines.
    socket.on('error', () => undefined);
  }

  static async open(options: SparkOptions, warn: (message: string) => void): Promise<DriverLink> {
    // Only this user may enter the folder, and so reach the socket.
    const folder = new ScratchFolder();
    const address = folder.newPath();
    const server = createServer().listen(address);
    try {
      await once(server, 'listening');
      const connected = once(server, 'connection') as Promise<Socket[]>;
      const submission = await Submission.start(options, address, warn);
      const outcome = await Promise.race([connected, submission.ended]);
      if (typeof outcome === 'string') throw new Error(`Spark did not start:\n${outcome}`);
      return new DriverLink(outcome[0], submission);
    } finally {
      server.close();
      folder.remove();
    }
  }

  /** Makes a call of the driver. Its rows, if it has any, go to `take` in batches. */
  async ask<Result = void>(
    call: string,
    fields: object,
    take?: (rows: string[]) => void | Promise<void>,
  ): Promise<Result> {
    this.socket.write(`${JSON.stringify([call, fields])}\n`);
    for (;;) {
      const rows: string[] = [];
      const last: { result?: string; error?: string } = {};
      for (const line of await this.nextLines()) {
        const kind = line.slice(0, line.indexOf(' '));
        const content = line.slice(kind.length + 1);
        if (kind === 'row') rows.push(content);
        else if (kind === 'result' || kind === 'error') last[kind] = content;
        else this.onProgress?.(Number(content));
      }
      if (last.error) throw new Error(describeFailure(JSON.parse(last.error) as string[]));
      try {
        if (rows.length > 0) await take?.(rows);
      } catch (error) {
        // The rest of this answer would be taken for the next one.
        this.socket.destroy();
        throw error;
      }
      if (last.result) return JSON.parse(last.result) as Result;
    }
  }

  async close(): Promise<void> {
    this.socket.destroy();
    await this.submission.ended;
  }

  private async nextLines(): Promise<string[]> {
    const { value } = await this.batches.next().catch(() => ({ value: undefined }));
    if (value) return value;
    this.submission.stop();
    throw new Error(`Spark ended in the middle of its work:\n${await this.submission.ended}`);
  }
}

/** The first line of each exception, less those that an outer one has quoted. */
function describeFailure(causes: readonly string[]): string {
  const lines = causes.map((cause) => cause.trim().split('\n')[0].slice(0, 1000));
  const fresh = lines.filter(
    (line, at) => !lines.slice(0, at).some((outer) => outer.includes(line)),
  );
  return `Spark failed: ${fresh.join('\n  caused by ')}`;
}
