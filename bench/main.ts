import { accuracy } from './suites/accuracy.js';
import { liveRatings } from './suites/live-ratings.js';
import { neighbours } from './suites/neighbours.js';
import { serving } from './suites/serving.js';
import { training } from './suites/training.js';
import { runSuites } from './support/run-suites.js';

await runSuites({ training, serving, 'live-ratings': liveRatings, neighbours, accuracy });
