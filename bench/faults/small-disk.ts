import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, statfsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { ScratchFolder } from '../../common/scratch-folder.js';

/** A file system in memory that can be filled up. Mounting it needs root. */
export class SmallDisk implements Disposable {
  private readonly folder = new ScratchFolder();
  readonly path = this.folder.path;

  constructor(megabytes: number) {
    execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', this.path]);
    chmodSync(this.path, 0o777);
  }

  async whileFull(work: () => Promise<unknown>): Promise<void> {
    const ballast = join(this.path, 'ballast');
    const { bavail, bsize } = statfsSync(this.path);
    const file = await open(ballast, 'w');
    try {
      // It takes what is left, and then fails.
      await file.appendFile(new Uint8Array((bavail + 1) * bsize)).catch(() => undefined);
      await work();
    } finally {
      await file.close();
      rmSync(ballast);
    }
  }

  [Symbol.dispose](): void {
    execFileSync('umount', ['--lazy', this.path]);
    this.folder.remove();
  }
}
