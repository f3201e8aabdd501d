import { type ChildProcess, fork } from 'node:child_process';
import { packagePath } from '../../common/package-path.js';
import type { TextModel } from './text-model.js';

export interface EncoderJob {
  readonly texts: readonly string[];
  readonly isQuery: boolean;
}

/** A row of bytes for each text, which is empty if the model cannot read it; or the message of an error. */
export type EncoderAnswer = Uint8Array[] | string;

interface Waiting {
  readonly job: EncoderJob;
  readonly settle: (answer: EncoderAnswer) => void;
}

/**
 * Turns texts into vectors in a process of its own, which starts when it is first needed. The runtime blocks
 * whichever thread calls it, and cannot be stopped safely in a worker thread.
 */
export class TextEncoder {
  private child: ChildProcess | undefined;
  private running: Waiting | undefined;
  private readonly queries: Waiting[] = [];
  private readonly documents: Waiting[] = [];
  private isClosed = false;

  constructor(private readonly model: TextModel) {}

  get isRunning(): boolean {
    return this.child !== undefined;
  }

  /** A query goes before all documents that wait. */
  async encodeQuery(text: string): Promise<Uint8Array> {
    return (await this.ask(this.queries, { texts: [text], isQuery: true }))[0];
  }

  encodeDocuments(texts: readonly string[]): Promise<Uint8Array[]> {
    return this.ask(this.documents, { texts, isQuery: false });
  }

  /** The process ends once nothing waits for it. */
  close(): void {
    this.isClosed = true;
    this.next();
  }

  private ask(queue: Waiting[], job: EncoderJob): Promise<Uint8Array[]> {
    return new Promise((resolve, reject) => {
      const settle = (answer: EncoderAnswer): void =>
        typeof answer === 'string' ? reject(new Error(answer)) : resolve(answer);
      queue.push({ job, settle });
      this.next();
    });
  }

  private next(): void {
    if (this.running) return;
    this.running = this.queries.shift() ?? this.documents.shift();
    const child = this.running ? (this.child ??= this.start()) : this.child;
    // It keeps the program alive only while it is asked.
    for (const handle of [child, child?.channel]) handle?.[this.running ? 'ref' : 'unref']();
    if (this.running) child?.send(this.running.job, () => undefined);
    else if (this.isClosed) {
      this.child = undefined;
      if (child?.connected) child.disconnect();
    }
  }

  private start(): ChildProcess {
    const child = fork(packagePath('dist/models/text/encoder-main.js'), [this.model.digest], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['pipe', 'ignore', 'inherit', 'ipc'],
    });
    const finish = (answer: EncoderAnswer): void => {
      this.running?.settle(answer);
      this.running = undefined;
      this.next();
    };
    const fail = (cause: string): void => {
      if (this.child !== child) return;
      this.child = undefined;
      finish(`the text encoder ended with ${cause}`);
    };
    // Through a pipe, because a message would be copied whole while requests wait.
    child.stdin?.on('error', () => undefined).end(this.model.files);
    return child
      .on('message', finish)
      .on('error', ({ message }) => fail(message))
      .on('exit', (code, signal) => fail(signal ?? `code ${code}`));
  }
}
