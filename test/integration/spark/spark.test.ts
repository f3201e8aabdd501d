import { useCluster } from './cluster.js';
import { commandTests } from './commands.js';
import { placeTests } from './places.js';
import { readingTests } from './reading.js';
import { reportTests } from './reports.js';
import { trainingTests } from './training.js';

// One file and one application, because starting and warming Spark takes a minute.
useCluster();
reportTests();
readingTests();
placeTests();
trainingTests();
commandTests();
