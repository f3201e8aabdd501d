import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { packagePath } from '../../common/package-path.js';

export const USHER = packagePath('dist/cli/main.js');

export interface Run {
  readonly seconds: number;
  readonly peakGiB: number;
  readonly output: string;
}

/** Runs a Node script to its end. */
export async function runNode(script: string, ...args: string[]): Promise<Run> {
  const preload = packagePath('dist/bench/support/report-peak-memory.js');
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', preload, script, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const streams = Promise.all([1, 2, 3].map((fd) => text(child.stdio[fd] as Readable)));
  await once(child, 'exit');
  const seconds = (performance.now() - started) / 1000;
  const [output, errors, peakKiB] = await streams;
  if (child.exitCode !== 0) throw new Error(`${[script, ...args].join(' ')} failed:\n${errors}`);
  return { seconds, peakGiB: Number(peakKiB) / 2 ** 20, output };
}

export interface Server extends AsyncDisposable {
  readonly url: string;
  readonly pid: number;
  readonly secondsToReady: number;
}

/** Starts a Node script that prints its URL once it is ready. Its log is written, but to nowhere. */
export async function startServer(script: string, ...args: string[]): Promise<Server> {
  const started = performance.now();
  const log = openSync(devNull, 'w');
  const child = spawn(process.execPath, [script, ...args], { stdio: ['ignore', 'pipe', log] });
  closeSync(log);
  const exited = once(child, 'exit');
  for await (const line of createInterface(child.stdout as Readable)) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (!url) continue;
    return {
      url,
      pid: child.pid as number,
      secondsToReady: (performance.now() - started) / 1000,
      async [Symbol.asyncDispose]() {
        child.kill();
        await exited;
      },
    };
  }
  throw new Error(`${[script, ...args].join(' ')} ended before it was ready. Run it to see why.`);
}

export async function residentGiB({ url }: Server): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]) / 2 ** 30;
}

/** Of a process and its children, with each shared page divided among those that share it. Linux only. */
export function proportionalGiB(pid: number): number {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const own = Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1]);
  return children.map(Number).reduce((sum, child) => sum + proportionalGiB(child), own / 2 ** 20);
}
