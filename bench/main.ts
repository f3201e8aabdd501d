import { accuracy } from './suites/accuracy.js';
import { besideRelease } from './suites/beside-release.js';
import { diversity } from './suites/diversity.js';
import { events } from './suites/events.js';
import { liveRatings } from './suites/live-ratings.js';
import { neighbours } from './suites/neighbours.js';
import { nextMovie, sources } from './suites/next-movie.js';
import {
  castReports,
  documentReports,
  imdbReports,
  vesselReports,
} from './suites/other-reports.js';
import { reports } from './suites/reports.js';
import { serving } from './suites/serving.js';
import { inspection, largeTraining, training } from './suites/training.js';
import { runSuites } from './support/run-suites.js';

await runSuites({
  inspection,
  training,
  'large-training': largeTraining,
  serving,
  'beside-release': besideRelease,
  'live-ratings': liveRatings,
  events,
  diversity,
  neighbours,
  accuracy,
  'next-movie': nextMovie,
  sources,
  reports,
  'cast-reports': castReports,
  'vessel-reports': vesselReports,
  'document-reports': documentReports,
  'imdb-reports': imdbReports,
});
