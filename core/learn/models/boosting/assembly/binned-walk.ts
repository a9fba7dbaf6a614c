// What predicting with binned trees needs, without the growing of them.
export { addTree, findBins } from './lib/bins';
