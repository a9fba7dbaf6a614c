export * from './lib/kernel-rows';
export { addGathered, addSingles, applyMoves, gather } from './lib/single-rows';
export * from './lib/working-set';
