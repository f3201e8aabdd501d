import type { SweepTables } from '../kernels/index.js';
import type { TrainedScorers } from './algorithms/algorithms.js';
import type { TrainedProfiles } from './audience/live-profiles.js';
import type { TrainedNeighbourIndex } from './audience/neighbour-index.js';
import type { TrainedCatalogue } from './catalogue/catalogue.js';
import type { KeywordBuckets } from './catalogue/keyword-index.js';
import type { TrainedReports } from './reports/stored-report.js';

/** All that training produces, as plain data. Its shape is the stored format: see `FORMAT`. */
export interface TrainedModel extends TrainedScorers {
  readonly catalogue: TrainedCatalogue;
  readonly keywordBuckets: KeywordBuckets;
  readonly profiles: TrainedProfiles;
  readonly audience: SweepTables;
  readonly userIndex: TrainedNeighbourIndex;
  readonly movieIndex: TrainedNeighbourIndex;
  readonly reports?: TrainedReports;
}

/** The files that hnswlib writes, beside the parts above. */
export const GRAPH_FILES = { userIndex: 'userIndex.hnsw', movieIndex: 'movieIndex.hnsw' } as const;
