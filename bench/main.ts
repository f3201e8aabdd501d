import { accuracy } from './suites/accuracy.js';
import { servingBesideRelease, trainingBesideRelease } from './suites/beside-release.js';
import { compaction } from './suites/compaction.js';
import { descriptions } from './suites/descriptions.js';
import { diversity } from './suites/diversity.js';
import { events } from './suites/events.js';
import { experiments } from './suites/experiments.js';
import { faults } from './suites/faults.js';
import { fromNothing } from './suites/from-nothing.js';
import { guard } from './suites/guard.js';
import { homeAccuracy, homeSpeed } from './suites/home.js';
import { kernels } from './suites/kernels.js';
import { liveRatings } from './suites/live-ratings.js';
import { encoding, searchSpeed } from './suites/many-descriptions.js';
import { neighbours } from './suites/neighbours.js';
import { nextMovie, sources } from './suites/next-movie.js';
import {
  castReports,
  documentReports,
  imdbReports,
  vesselReports,
} from './suites/other-reports.js';
import { reports } from './suites/reports.js';
import { search } from './suites/search.js';
import { serving, workers } from './suites/serving.js';
import { soak } from './suites/soak.js';
import { tenfold } from './suites/tenfold.js';
import { inspection, largeTraining, training } from './suites/training.js';
import { warmAccuracy } from './suites/warm-accuracy.js';
import { whileTraining } from './suites/while-training.js';
import { runSuites } from './support/run-suites.js';
import { benchPath } from './support/workspace.js';

// A cache of their own, so that a suite may empty it.
process.env.USHER_CACHE = benchPath('cache');

await runSuites(
  {
    inspection,
    training,
    'large-training': largeTraining,
    encoding,
    'search-speed': searchSpeed,
    tenfold,
    'warm-accuracy': warmAccuracy,
    kernels,
    serving,
    workers,
    'training-beside-release': trainingBesideRelease,
    'serving-beside-release': servingBesideRelease,
    'live-ratings': liveRatings,
    events,
    experiments,
    compaction,
    'from-nothing': fromNothing,
    'while-training': whileTraining,
    guard,
    faults,
    soak,
    diversity,
    neighbours,
    accuracy,
    'next-movie': nextMovie,
    sources,
    descriptions,
    search,
    'home-accuracy': homeAccuracy,
    'home-speed': homeSpeed,
    reports,
    'cast-reports': castReports,
    'vessel-reports': vesselReports,
    'document-reports': documentReports,
    'imdb-reports': imdbReports,
  },
  {
    home: ['home-accuracy', 'home-speed'],
    'beside-release': ['training-beside-release', 'serving-beside-release'],
  },
);
