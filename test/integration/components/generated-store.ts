import { generateDataset } from '../../../offline/generate/generate-dataset.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';

/** A store with a small model that has every part: titles, descriptions, a genome, reports and measured quality. */
export async function generatedStore() {
  const data = scratch();
  await generateDataset({ out: data, scale: 0.001, seed: 1 });
  return train(data, { tune: true, reports: true, textModel: 'none' });
}
