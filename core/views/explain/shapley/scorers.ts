// The models whose scores have Shapley values in closed form, recognised by what they store and never by their name.
import { dot } from '../../../foundation/numeric/vectors';
import { sum } from '../../../foundation/numeric/summary';
import type { FittedModel } from '../../../learn/models/fitted-model';
import { denseColumn } from '../../../learn/models/matrix';
import type { Coefficients, Matrix } from '../../../learn/models/model';
import { estimatorOfType } from '../../../learn/models/registry';
import { treeCount } from '../../../learn/models/trees/packed-trees';
import { keysOf, storedTreesOf, type StoredTrees } from '../stored-trees';
import { TreeShap, type Keys, type TreeChoice } from './tree-shap';

/** A model's scores, before any link: one, or one for each class. */
export interface Scorer {
  readonly scores: number;
  /** Makes rows ready for the other two. */
  read(x: Matrix): Keys;
  score(keys: Keys, row: number, score: number): number;
  /** Adds to each column its Shapley value in a score against each background row, times that row's weight. */
  add(keys: Keys, row: number, score: number, weights: Float64Array, into: Float64Array): void;
}

/** `players` gives each feature's column, of which there are `columns`. */
export function scorerOf(model: FittedModel, background: Matrix, players: Int32Array, columns: number) {
  const stored = storedTreesOf(model);
  if (stored) return treeScorer(stored, background, players, columns);
  const coefficients = estimatorOfType(model.type).coefficients?.(model.state);
  return coefficients && linearScorer(coefficients, background, players);
}

function linearScorer({ weights: slopes, intercepts }: Coefficients, background: Matrix, players: Int32Array): Scorer {
  const read = (x: Matrix): Keys => x.columns.map((_, feature) => denseColumn(x, feature));
  const usual = read(background);
  return {
    scores: slopes.length,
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

function treeScorer(stored: StoredTrees, background: Matrix, players: Int32Array, columns: number): Scorer {
  const { trees, start, cuts } = stored;
  const shap = new TreeShap(trees, cuts !== undefined, keysOf(stored, background), players, columns);
  // A booster's trees take its scores in turn. A forest's leaves hold every score, and are averaged.
  const choiceOf = (score: number): TreeChoice =>
    start ? { first: score, step: start.length, leafValue: 0 } : { first: 0, step: 1, leafValue: score };
  const factor = start ? 1 : 1 / treeCount(trees);
  return {
    scores: start?.length ?? trees.width,
    read: (x) => keysOf(stored, x),
    score: (keys, row, score) => (start?.[score] ?? 0) + factor * shap.sum(keys, row, choiceOf(score)),
    add(keys, row, score, weights, into) {
      const scaled = weights.map((weight) => weight * factor);
      shap.add(keys, row, choiceOf(score), scaled, into);
    },
  };
}
