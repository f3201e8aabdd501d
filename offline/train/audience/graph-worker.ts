// Builds one HNSW graph on a thread of its own, because hnswlib-node blocks while it adds points.
import { parentPort, workerData } from 'node:worker_threads';
import { type GraphOrder, writeGraph } from './write-graph.js';

writeGraph(workerData as GraphOrder, (share) => parentPort?.postMessage(share));
