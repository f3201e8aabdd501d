// One thread of `manyLists`. It answers each message of people with their lists, and ends at a null.
import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { PersonQuery } from '../models/queries/person.js';
import { modelWithLog } from '../services/ratings/model-with-log.js';
import { listsFor, type ListsOrder } from './many-lists.js';

const { store, version, ratingsLog, request } = workerData as ListsOrder;
const port = parentPort as MessagePort;
const { model, live } = await modelWithLog(store, ratingsLog, { version, threads: 1 });
await live.storeLog.close();
for await (const [people] of on(port, 'message') as AsyncIterable<[PersonQuery[] | null]>) {
  if (!people) break;
  port.postMessage(await listsFor(model, people, request));
}
port.close();
