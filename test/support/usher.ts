import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Writable } from 'node:stream';
import pLimit from 'p-limit';
import { runUsher } from '../../cli/run.js';
import { packagePath } from '../../common/package-path.js';
import { scratch } from './scratch.js';
import { afterEachFile } from './after-file.js';

type Variables = Record<string, string>;

/** The cache stays that of the test run. */
const isUshers = (name: string) => name.startsWith('USHER_') && name !== 'USHER_CACHE';

const children: ChildProcess[] = [];

afterEachFile(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

/** Starts the built `usher` in an empty folder, with no `USHER_*` variables but those given. */
export function startUsher(
  args: readonly string[],
  variables: Variables = {},
  launcher: readonly string[] = [],
  main = packagePath('dist/cli/main.js'),
) {
  const inherited = Object.entries(process.env).filter(([name]) => !isUshers(name));
  const [program, ...rest] = [...launcher, process.execPath, main];
  const child = spawn(program, [...rest, ...args], {
    cwd: scratch(),
    env: { ...Object.fromEntries(inherited), ...variables },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => (output[stream] += text));
  }
  const ended = once(child, 'close').then(([code, signal]) => ({
    code: code as number | null,
    signal: signal as NodeJS.Signals | null,
    ...output,
  }));
  return {
    pid: child.pid!,
    output,
    ended,
    /** Resolves once the stream holds a match, and rejects if the process ends without one. */
    printed: (stream: keyof typeof output, pattern: RegExp) =>
      new Promise<RegExpExecArray>((resolve, reject) => {
        const look = () => {
          const match = pattern.exec(output[stream]);
          if (match) resolve(match);
        };
        look();
        child[stream].on('data', look);
        void ended.then(() =>
          reject(new Error(`usher never printed ${pattern}: ${output.stderr}`)),
        );
      }),
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

/** The working folder and the variables belong to the whole process, so calls take turns. */
const inTurn = pLimit(1);

/**
 * Runs `usher` to its end in this process, in an empty folder. That spares loading it anew. Use
 * `startUsher` for signals, for a service, and for variables that are read at start-up.
 */
export const usher = (args: readonly string[], variables: Variables = {}) =>
  inTurn(async () => {
    const [stdout, stderr] = [collector(), collector()];
    const print = (line: string) => void stdout.write(`${line}\n`);
    const [folder, before] = [process.cwd(), { ...process.env }];
    process.chdir(scratch());
    for (const name of Object.keys(before).filter(isUshers)) delete process.env[name];
    Object.assign(process.env, variables);
    try {
      const code = await runUsher(args, { stdout, stderr, print });
      return { code, stdout: stdout.text(), stderr: stderr.text() };
    } finally {
      process.chdir(folder);
      for (const name of Object.keys(variables)) delete process.env[name];
      Object.assign(process.env, before);
    }
  });

function collector() {
  const chunks: Buffer[] = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  return Object.assign(stream, { text: () => Buffer.concat(chunks).toString() });
}

/** Starts `usher run` on a free loopback port, and waits until it listens. */
export async function usherRun(args: readonly string[], variables?: Variables) {
  const running = startUsher(['run', '--port', '0', ...args], variables);
  const [url] = await running.printed('stdout', /http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  return { ...running, url };
}

/** Starts `usher serve` on a free loopback port, and waits until it is ready. */
export async function usherServe(
  args: readonly string[],
  variables?: Variables,
  launcher?: readonly string[],
  main?: string,
) {
  const running = startUsher(['serve', '--port', '0', ...args], variables, launcher, main);
  const [url] = await running.printed('stdout', /http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  return { ...running, url };
}
