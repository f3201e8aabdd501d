import { generateDataset } from '../../offline/generate/generate-dataset.js';
import { files } from '../support/cinema.js';
import { modelContract } from '../support/model-contract.js';
import { scratch } from '../support/scratch.js';
import { train } from '../support/trained.js';

modelContract('the native solver, on generated data, tuned', async () => {
  const out = scratch();
  await generateDataset({ out, scale: 0.0005, details: false });
  return train(out, { tune: true, rank: 12 });
});

modelContract('the ml-matrix solver, without a genome', () =>
  train(
    { 'ratings.csv': files['ratings.csv'], 'movies.csv': files['movies.csv'] },
    { solver: 'ml-matrix', rank: 5, iterations: 3 },
  ),
);
