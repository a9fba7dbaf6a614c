export { parseNumbers } from './lib/numbers';
export { scanRow } from './lib/rows';
