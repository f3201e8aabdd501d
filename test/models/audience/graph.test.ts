import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import hnswlib from 'hnswlib-node';
import { expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { Graph } from '../../../models/audience/graph.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';

it.each([0, 1, 30, 3000])(
  'finds what hnswlib finds among %i points, and knows a cut file',
  (size) => {
    const random = seededRandom(size);
    const point = () => indexes(13).map(() => Math.fround(random()));
    const built = new hnswlib.HierarchicalNSW('l2', 13);
    built.initIndex(Math.max(size, 1), 4, 20, 1);
    for (const label of indexes(size)) built.addPoint(point(), label);
    const file = join(scratch(), 'graph');
    built.writeIndexSync(file);
    const { buffer } = new Uint8Array(readFileSync(file));
    const graph = new Graph(buffer);
    expect([graph.size, graph.isWhole]).toEqual([size, true]);
    for (const cut of [4, 90]) expect(new Graph(buffer.slice(0, -cut)).isWhole).toBe(false);
    for (const count of [1, 5, 10, 25, 200].filter((count) => count <= size)) {
      for (const query of indexes(10).map(point))
        expect(graph.nearest(Float32Array.from(query), count)).toEqual(
          built.searchKnn(query, count).neighbors,
        );
    }
  },
);
