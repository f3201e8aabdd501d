import type { Writable } from 'node:stream';
import { SingleBar } from 'cli-progress';
import type { Progress } from '../common/progress.js';

type Stream = Writable & { readonly isTTY?: boolean };

/** Where a command writes: the process's own streams, or those of a caller in the same process. */
export interface Terminal {
  readonly stdout: Stream;
  readonly stderr: Stream;
  /** Writes a line to `stdout`. */
  readonly print: (line: string) => void;
}

const NAME_WIDTH = 26;

/** A bar per stage on a terminal, and a line per finished stage in a log. Writes to stderr. */
export function terminalProgress({ stderr }: Terminal): Progress {
  return {
    async stage(name, work) {
      const label = name.padEnd(NAME_WIDTH);
      const started = performance.now();
      const bar = new SingleBar({
        stream: stderr,
        format: `${label} {bar} {percentage}%`,
        barCompleteChar: '█',
        barIncompleteChar: '░',
        barsize: 30,
        clearOnComplete: true,
        linewrap: true,
      });
      bar.start(1, 0);
      let result;
      try {
        result = await work((share) => bar.update(share));
      } finally {
        bar.stop();
      }
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      stderr.write(`${label} ${stderr.isTTY ? `${'█'.repeat(30)} ` : ''}${seconds} s\n`);
      return result;
    },
    warn(message) {
      stderr.write(`${stderr.isTTY ? '\r\x1b[K' : ''}warning: ${message}\n`);
    },
  };
}
