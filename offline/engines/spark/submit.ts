import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onExit } from 'signal-exit';
import { InputError } from '../../../common/input-error.js';
import { packagePath } from '../../../common/package-path.js';
import type { SparkOptions } from './options.js';

/** ALS's chain of steps is sent to a task by recursion, and ten iterations overflow the usual 1m. */
export const DEEP_STACK = '-Xss128m';

const KEPT_LINES = 12;
const STACK_FRAME = /^\s+(at |\.\.\. \d+ more)/;
const ROUTINE = /^\S+ \S+ (INFO|WARN) |^WARNING: Using incubator|^Using Spark's default|^$/;

/** What Spark only logs, though it explains why nothing happens. */
const STALLS = new Map([
  [
    /Initial job has not accepted any resources/,
    'Spark is waiting for an executor. Check that workers are up, with cores and memory to spare.',
  ],
  [/Failed to connect to master/, 'Spark cannot reach its master, and is trying again.'],
]);

/** A `spark-submit` of the driver, which connects back to `socket`. */
export class Submission {
  /** Resolves, when the process has ended, to the last of what it printed beyond the routine. */
  readonly ended: Promise<string>;

  private constructor(
    private readonly child: ChildProcess,
    warn: (message: string) => void,
  ) {
    const lines: string[] = [];
    const stalls = new Map(STALLS);
    for (const input of [child.stdout, child.stderr].filter((stream) => stream !== null)) {
      createInterface({ input }).on('line', (line) => {
        if (process.env.USHER_DEBUG) console.error(line);
        if (!STACK_FRAME.test(line) && !ROUTINE.test(line)) lines.push(line);
        lines.splice(0, lines.length - KEPT_LINES);
        for (const [sign, message] of stalls) {
          if (sign.test(line) && stalls.delete(sign)) warn(message);
        }
      });
    }
    const cancelExitHook = onExit(() => this.stop());
    this.ended = once(child, 'close').then(() => {
      cancelExitHook();
      return lines.join('\n');
    });
  }

  static async start(
    { master, conf = [] }: SparkOptions,
    socket: string,
    warn: (message: string) => void,
  ): Promise<Submission> {
    const { SPARK_HOME, SPARK_SUBMIT_OPTS = '' } = process.env;
    const program = SPARK_HOME ? join(SPARK_HOME, 'bin', 'spark-submit') : 'spark-submit';
    const flags = [
      // The driver talks to this process, so it must run beside it.
      ...['--deploy-mode', 'client'],
      ...(conf.some((setting) => setting.startsWith('spark.app.name=')) ? [] : ['--name', 'usher']),
      ...(master === undefined ? [] : ['--master', master]),
      ...conf.flatMap((setting) => ['--conf', setting]),
    ];
    const driver = packagePath('offline', 'engines', 'spark', 'driver.py');
    const child = spawn(program, [...flags, driver, socket], {
      stdio: ['ignore', 'pipe', 'pipe'],
      // Unlike --conf, SPARK_DRIVER_MEMORY yields to spark-defaults.conf. Spark's own default is 1g.
      env: {
        SPARK_DRIVER_MEMORY: '4g',
        ...process.env,
        SPARK_SUBMIT_OPTS: `${DEEP_STACK} ${SPARK_SUBMIT_OPTS}`,
      },
    });
    await once(child, 'spawn').catch(() => {
      throw new InputError(
        `--engine spark needs spark-submit, which is not ${SPARK_HOME ? `at ${program}` : 'on the PATH'}. ` +
          'Set SPARK_HOME to Spark 4, or install it with: pip install "pyspark>=4". It needs Java 17 or later.',
      );
    });
    return new Submission(child, warn);
  }

  /** Spark's shutdown cancels the jobs and gives the executors back. */
  stop(): void {
    this.child.kill();
  }
}
