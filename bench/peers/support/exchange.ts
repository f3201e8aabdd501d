import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { z } from 'zod';
import { packagePath } from '../../../common/package-path.js';
import { instructionSet } from '../../../kernels/index.js';
import { benchPath } from '../../support/workspace.js';

const PYTHON = packagePath('var/peers/bin/python');
const BLAS_CORES: Partial<Record<string, string>> = { avx512: 'SkylakeX', avx2: 'Haswell' };

/** A scratch folder through which raw arrays pass to a peer and back; see python/exchange.py. */
export class Exchange implements Disposable {
  private readonly folder: string;

  constructor(arrays: Readonly<Record<string, Uint32Array | Float32Array>>) {
    mkdirSync(benchPath(), { recursive: true });
    this.folder = mkdtempSync(benchPath('exchange-'));
    for (const [name, array] of Object.entries(arrays)) {
      writeFileSync(join(this.folder, name), array);
    }
  }

  /** Runs a peer's script to its end, and returns its report. */
  async run<Report>(script: string, settings: object, schema: z.ZodType<Report>): Promise<Report> {
    const path = packagePath(`bench/peers/python/${script}`);
    // An old OpenBLAS takes a processor that it does not know for a very old one, which would slow the peers.
    const OPENBLAS_CORETYPE = BLAS_CORES[instructionSet()];
    const env = { ...process.env, OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE: undefined };
    await promisify(execFile)(PYTHON, [path, this.folder, JSON.stringify(settings)], { env });
    return schema.parse(JSON.parse(readFileSync(join(this.folder, 'report.json'), 'utf8')));
  }

  indexes(name: string): Uint32Array {
    return new Uint32Array(this.bytesOf(name));
  }

  floats(name: string): Float32Array {
    return new Float32Array(this.bytesOf(name));
  }

  [Symbol.dispose](): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** A copy, because a small Buffer shares its memory with others. */
  private bytesOf(name: string): ArrayBuffer {
    return new Uint8Array(readFileSync(join(this.folder, name))).buffer;
  }
}
