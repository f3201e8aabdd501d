import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, expect, vi } from 'vitest';

const running: { stop(signal: NodeJS.Signals): Promise<unknown> }[] = [];

afterAll(() => Promise.all(running.map((program) => program.stop('SIGKILL'))));

/** Starts a program, which is killed when the test file ends. */
export function start([file, ...args]: readonly string[], options: SpawnOptions = {}) {
  const child = spawn(file, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', all: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output.all += text));
  }
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  const program = {
    ended,
    /** Waits until either stream holds a match, and returns its first group. */
    async printed(pattern: RegExp) {
      await vi.waitFor(() => expect(output.all).toMatch(pattern), { timeout: 30_000 });
      return pattern.exec(output.all)![1];
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
  running.push(program);
  return program;
}

/** Runs a program, expects it to succeed, and returns its standard output. */
export async function run(command: readonly string[], options?: SpawnOptions) {
  const { code, stdout, all } = await start(command, options).ended;
  expect(code, `${command.join(' ')}\n${all}`).toBe(0);
  return stdout;
}
