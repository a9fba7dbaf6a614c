// The models whose scores have Shapley values in closed form: those that declare trees or coefficients.
import { dot } from '../../../foundation/numeric/vectors';
import { sum } from '../../../foundation/numeric/summary';
import { type FittedModel, treesIn, coefficientsIn } from '../../../learn/models/fitted-model';
import { denseColumn } from '../../../learn/models/matrix';
import type { Coefficients, Link, Matrix, TreeEnsemble } from '../../../learn/models/model';
import { treeCount } from '../../../learn/models/trees/packed-trees';
import { keysOf } from '../tree-keys';
import { TreeShap, type Keys, type TreeChoice } from './tree-shap';

/** A model's scores, before any link: one, or one for each class. */
export interface Scorer {
  readonly scores: number;
  readonly link: Link;
  /** Makes rows ready for the other two. */
  read(x: Matrix): Keys;
  score(keys: Keys, row: number, score: number): number;
  /** Adds to each column its Shapley value in a score against each background row, times that row's weight. */
  add(keys: Keys, row: number, score: number, weights: Float64Array, into: Float64Array): void;
}

/** `players` gives each feature's column, of which there are `columns`. */
export function scorerOf(model: FittedModel, background: Matrix, players: Int32Array, columns: number) {
  const ensemble = treesIn(model);
  if (ensemble) return treeScorer(ensemble, background, players, columns);
  const coefficients = coefficientsIn(model);
  return coefficients && linearScorer(coefficients, background, players);
}

function linearScorer(
  { weights: slopes, intercepts, link }: Required<Coefficients>,
  background: Matrix,
  players: Int32Array,
): Scorer {
  const read = (x: Matrix): Keys => x.columns.map((_, feature) => denseColumn(x, feature));
  const usual = read(background);
  return {
    scores: slopes.length,
    link,
    read,
    score: (keys, row, score) =>
      keys.reduce((total, values, feature) => total + slopes[score][feature] * values[row], intercepts[score]),
    add(keys, row, score, weights, into) {
      const total = sum(weights);
      slopes[score].forEach((slope, feature) => {
        if (slope !== 0) into[players[feature]] += slope * (total * keys[feature][row] - dot(weights, usual[feature]));
      });
    },
  };
}

function treeScorer(ensemble: TreeEnsemble, background: Matrix, players: Int32Array, columns: number): Scorer {
  const { link, start, trees, isAveraged, cuts } = ensemble;
  const shap = new TreeShap(trees, cuts !== undefined, keysOf(ensemble, background), players, columns);
  const choiceOf = (score: number): TreeChoice =>
    isAveraged ? { first: 0, step: 1, leafValue: score } : { first: score, step: start.length, leafValue: 0 };
  const factor = isAveraged ? 1 / treeCount(trees) : 1;
  return {
    scores: start.length,
    link,
    read: (x) => keysOf(ensemble, x),
    score: (keys, row, score) => start[score] + factor * shap.sum(keys, row, choiceOf(score)),
    add(keys, row, score, weights, into) {
      const scaled = weights.map((weight) => weight * factor);
      shap.add(keys, row, choiceOf(score), scaled, into);
    },
  };
}
