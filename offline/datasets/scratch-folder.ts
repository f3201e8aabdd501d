import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onExit } from 'signal-exit';

/** A temporary folder. It can grow to gigabytes, so it is removed even on Ctrl-C. */
export class ScratchFolder {
  readonly path = mkdtempSync(join(tmpdir(), 'usher-data-'));
  private readonly cancelExitHook = onExit(() => this.removeFiles());
  private pathCount = 0;

  newPath(): string {
    return join(this.path, String(this.pathCount++));
  }

  remove(): void {
    this.cancelExitHook();
    this.removeFiles();
  }

  private removeFiles(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
