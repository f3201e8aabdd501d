import hnswlib from 'hnswlib-node';

export interface GraphOrder {
  readonly points: Float32Array;
  readonly dimensions: number;
  readonly seed: number;
  readonly file: string;
  /** How many points the file holds already. */
  readonly held: number;
  /** Its one cell is set when the graph is no longer wanted. */
  readonly cancelled: Int32Array;
}

const LINKS_PER_POINT = 8;
const BUILD_SPREAD = 40;

/** Builds or extends one HNSW graph, and writes it to its file. It blocks its thread until then. */
export function writeGraph(
  { points, dimensions, seed, file, held, cancelled }: GraphOrder,
  advance?: (share: number) => void,
): void {
  const count = points.length / dimensions;
  const graph = new hnswlib.HierarchicalNSW('l2', dimensions);
  if (held > 0) {
    graph.readIndexSync(file);
    graph.resizeIndex(held + count);
  } else graph.initIndex(Math.max(count, 1), LINKS_PER_POINT, BUILD_SPREAD, seed >>> 0);
  const point = new Array<number>(dimensions);
  for (let label = 0; label < count && !Atomics.load(cancelled, 0); label++) {
    for (let k = 0; k < dimensions; k++) point[k] = points[label * dimensions + k];
    graph.addPoint(point, held + label);
    if (label % 1000 === 0) advance?.(label / count);
  }
  if (!Atomics.load(cancelled, 0)) graph.writeIndexSync(file);
}
