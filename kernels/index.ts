export {
  alignedFloats,
  instructionSet,
  instructionSets,
  largeBuffer,
  mapFile,
  releaseFreeMemory,
  useInstructionSet,
} from './addon.js';
export * from './byte-rows.js';
export * from './dense.js';
export * from './least-squares.js';
export * from './like-slices.js';
export * from './machine.js';
export * from './nearby-pairs.js';
export * from './network.js';
export * from './pooled.js';
export * from './profiles.js';
export * from './rows.js';
export * from './selection.js';
export * from './shapes.js';
export * from './shortlist.js';
export * from './similarity-bounds.js';
export * from './sources.js';
export * from './sweep.js';
export * from './terms.js';
