// The thread that holds a SQLite log. It answers each call with one message.
import { parentPort, workerData } from 'node:worker_threads';
import { SqliteFile } from './sqlite-file.js';

export interface SqliteOrder {
  readonly path: string;
  readonly create: boolean;
}

export interface SqliteCall {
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

const { path, create } = workerData as SqliteOrder;
let file: SqliteFile | undefined;

function run({ method, args }: SqliteCall): unknown {
  if (method === 'close') return file?.close();
  file ??= new SqliteFile(path, create);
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
