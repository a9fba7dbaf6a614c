import type { ModelForm, Prediction } from '../model';
import { fromProbabilities } from '../prediction';
import { pollNeighbours, type StoredRows } from './search';
import type { Poll } from './votes';

export interface FittedNeighbours extends StoredRows, Poll {}

export function toPrediction(votes: Float64Array, classes: number): Prediction {
  return classes ? fromProbabilities(votes, classes) : { values: votes };
}

export const neighboursForm: ModelForm<FittedNeighbours> = {
  predict(fitted, x, threads) {
    const { neighbours, weights, classes } = fitted;
    return toPrediction(pollNeighbours(fitted, [{ neighbours, weights }], x, threads)[0], classes);
  },
};
