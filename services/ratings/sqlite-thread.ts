// The thread that holds one SQLite log at a time. It answers each call with one message.
import { parentPort } from 'node:worker_threads';
import { SqliteFile } from './sqlite-file.js';

export interface SqliteOrder {
  readonly path: string;
  readonly create: boolean;
  /** Whether later writes must be seen, as they would not be in a copy. */
  readonly isFollowed: boolean;
}

export interface SqliteCall {
  readonly order: SqliteOrder;
  readonly method: keyof SqliteFile;
  readonly args: readonly unknown[];
}

/** An error loses its class and its code on the way between threads. */
export interface SqliteFailure {
  readonly name: string;
  readonly code?: string;
  readonly message: string;
}

export interface SqliteReply {
  readonly result?: unknown;
  readonly failure?: SqliteFailure;
}

let file: SqliteFile | undefined;

function run({ order, method, args }: SqliteCall): unknown {
  if (method === 'close') {
    const closing = file;
    file = undefined;
    return closing?.close();
  }
  file ??= new SqliteFile(order.path, order.create, order.isFollowed);
  return Reflect.apply(file[method].bind(file), undefined, args);
}

function replyTo(call: SqliteCall): SqliteReply {
  try {
    return { result: run(call) };
  } catch (error) {
    const { name, code, message } = error as SqliteFailure;
    return { failure: { name, code, message } };
  }
}

parentPort?.on('message', (call: SqliteCall) => parentPort?.postMessage(replyTo(call)));
