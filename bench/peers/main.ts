import { runSuites } from '../support/run-suites.js';
import { clusterReports, clusterTraining } from './suites/cluster.js';
import { faiss } from './suites/faiss.js';
import { implicitAls } from './suites/implicit-als.js';
import { ranking } from './suites/ranking.js';
import { sasrec } from './suites/sasrec.js';
import { spark } from './suites/spark.js';
import { surprise } from './suites/surprise.js';

await runSuites(
  {
    ranking: () => ranking('ml-10m'),
    'implicit-als': () => implicitAls('ml-10m'),
    spark: () => spark('ml-10m'),
    'cluster-training': clusterTraining,
    'cluster-reports': clusterReports,
    surprise,
    faiss: () => faiss(1),
    'sasrec-ml-1m': () => sasrec('ml-1m-ordered'),
    'sasrec-beauty': () => sasrec('beauty-ordered'),
  },
  { sasrec: ['sasrec-ml-1m', 'sasrec-beauty'] },
);
