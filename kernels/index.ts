export {
  instructionSet,
  instructionSets,
  largeBuffer,
  releaseFreeMemory,
  useInstructionSet,
} from './addon.js';
export * from './dense.js';
export * from './least-squares.js';
export * from './nearby-pairs.js';
export * from './network.js';
export * from './profiles.js';
export * from './selection.js';
export * from './shapes.js';
export * from './sources.js';
export * from './sweep.js';
export * from './weighted-rows.js';
