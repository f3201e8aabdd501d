import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { ScratchFolder } from '../../common/scratch-folder.js';
import { eventually, freePort } from './ports.js';
import { runNode, USHER } from './processes.js';
import type { S3Server } from './s3-server.js';

export interface Answer {
  /** 0 where the connection failed. */
  readonly status: number;
  readonly text: string;
}

/** A command that runs until it ends or is killed. */
export class Command {
  readonly ended: Promise<unknown>;
  private readonly child: ChildProcess;

  constructor(
    args: readonly string[],
    variables: Record<string, string>,
    onLine: (line: string) => void,
  ) {
    this.child = spawn(process.execPath, [USHER, ...args], {
      env: { ...process.env, ...variables },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    createInterface(this.child.stderr as Readable).on('line', onLine);
    this.ended = once(this.child, 'close');
  }

  get pid(): number {
    return this.child.pid as number;
  }

  get exitCode(): number | null {
    return this.child.exitCode;
  }

  /** Says whether it was still running. */
  async kill(): Promise<boolean> {
    this.child.kill('SIGKILL');
    await this.ended;
    return this.child.signalCode !== null;
  }
}

/** One service, which keeps its port and its cache when it is started again. */
export class Replica {
  command!: Command;

  constructor(
    private readonly launch: () => Command,
    private readonly port: number,
  ) {}

  async start(): Promise<void> {
    this.command = this.launch();
    await this.ready();
  }

  ready(): Promise<void> {
    return eventually(async () => {
      const { status, text } = await this.send('GET', '/readyz');
      if (status !== 200) throw new Error(`A replica did not become ready: ${status} ${text}`);
    });
  }

  async send(method: string, path: string, body?: object, key?: string): Promise<Answer> {
    const headers = { 'content-type': 'application/json', ...(key && { 'idempotency-key': key }) };
    try {
      const response = await fetch(`http://127.0.0.1:${this.port}${path}`, {
        method,
        headers,
        body: JSON.stringify(body),
      });
      return { status: response.status, text: await response.text() };
    } catch (error) {
      return { status: 0, text: String((error as Error).cause) };
    }
  }
}

/** Usher as it is deployed: replicas that share a log and a store on S3, and a trainer. */
export class Installation implements AsyncDisposable {
  readonly replicas: Replica[] = [];
  /** All that its processes have written to standard error, as a set of lines. */
  readonly lines = new Set<string>();
  readonly store: string;
  private readonly folder = new ScratchFolder();
  private readonly data = this.folder.newPath();
  private readonly trainersCache = this.folder.newPath();
  private readonly commands = new Set<Command>();

  constructor(
    private readonly s3: S3Server,
    readonly log: string,
  ) {
    this.store = `s3://${s3.bucket}/usher`;
  }

  async start(scale: number, replicas: number, ...trainingFlags: string[]): Promise<void> {
    await runNode(USHER, 'generate', '--out', this.data, '--scale', String(scale), '--no-details');
    const first = this.train(...trainingFlags);
    await first.ended;
    if (first.exitCode !== 0)
      throw new Error(`The first training failed:\n${[...this.lines].join('\n')}`);
    while (this.replicas.length < replicas) {
      const [port, cache] = [await freePort(), this.folder.newPath()];
      const flags = [
        '--model',
        this.store,
        '--ratings-log',
        this.log,
        `--port=${port}`,
        '--wait-for-log',
        '--log-level=warn',
      ];
      const replica = new Replica(() => this.run(['serve', ...flags], cache), port);
      this.replicas.push(replica);
      await replica.start();
    }
  }

  train(...flags: string[]): Command {
    return this.run([
      'train',
      '--data',
      this.data,
      '--out',
      this.store,
      '--ratings-log',
      this.log,
      '--warm',
      ...flags,
    ]);
  }

  run(args: readonly string[], USHER_CACHE = this.trainersCache): Command {
    // What a killed process leaves is then removed with the rest.
    const variables = { ...this.s3.variables, USHER_CACHE, TMPDIR: this.folder.path };
    const command = new Command(args, variables, (line) => this.lines.add(line));
    this.commands.add(command);
    void command.ended.then(() => this.commands.delete(command));
    return command;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(Array.from(this.commands, (command) => command.kill()));
    this.folder.remove();
  }
}
