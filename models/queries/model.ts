import type { Algorithm } from '../algorithms/algorithm.js';
import type { AlgorithmName } from '../algorithms/index.js';
import type { Model } from '../model.js';
import type { Manifest } from '../store/manifest.js';

type Described = Pick<Algorithm<AlgorithmName>, 'name' | 'description' | 'predictsRatings'>;

export interface ModelDescription extends Manifest {
  readonly algorithms: readonly Required<Described>[];
}

export function describeModel({ manifest, scorers }: Model): ModelDescription {
  const algorithms = scorers.loaded.map(
    ({ algorithm: { name, description, predictsRatings = false } }) => ({
      name,
      description,
      predictsRatings,
    }),
  );
  return { ...manifest, algorithms };
}
