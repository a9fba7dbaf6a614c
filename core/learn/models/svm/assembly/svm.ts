export { useCaches } from './lib/active-rows';
export * from './lib/kernel-rows';
export { cacheBytes, claimRow, clearCache, findRow, placeCache } from './lib/row-cache';
export { addGathered, gather } from './lib/single-rows';
export * from './lib/solver';
