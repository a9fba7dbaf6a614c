import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { RandomState } from '../../../core/foundation/numeric/random';
import { mean, variance } from '../../../core/foundation/numeric/summary';
import { takeNumbers } from '../../../core/table/table';
import { fitModel } from '../../../core/learn/models/fit';
import { predictModel } from '../../../core/learn/models/fitted-model';
import type { Matrix, Prediction, TrainingSet } from '../../../core/learn/models/model';
import { ESTIMATORS } from '../../../core/learn/models/registry';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { expectClose, fitAndPredict, matrixFromColumns, predictInGroups, resolveParams } from '../../support/models';
import { type Draw, forTables, labelsFor, saveAndLoad, SIZES } from './properties';

/** Settings that suit tiny tables, for whichever models have them. */
const SMALL = { n_estimators: 6, n_neighbors: 3, reg_param: 0.1, Cs: 3, cv: 2, hidden_layer_sizes: [6] };
const ITERATIVE = /^(MLP|Hist)/;

/** These start each C from the optimum of the last, so their scores agree to the solver's precision. Labels are exact. */
const WARM_STARTED = ['LogisticRegression', 'LinearSVC'];

/** These have a penalty, a tube or a step size in the target's unit. */
const IN_TARGET_UNIT = /^(Lasso$|ElasticNet|Huber|Poisson|SGD|MLP)|SVR$/;

/** Values for a search to try, for whichever models accept them. */
const CHOICES = {
  C: [0.05, 1, 8],
  alpha: [0.001, 0.1, 2],
  l1_ratio: [0.2, 0.7, 1],
  penalty: ['l1', 'l2'],
  class_weight: [null, 'balanced'],
  reg_param: [0.05, 0.4, 1],
  var_smoothing: [1e-9, 0.1],
  n_neighbors: [1, 4, 11],
  weights: ['uniform', 'distance'],
  p: [1, 2, 3],
  kernel: ['linear', 'poly', 'rbf'],
  gamma: ['scale', 0.05, 0.5],
  degree: [2, 3],
  coef0: [0, 1],
  epsilon: [0.05, 0.5],
  max_depth: [1, 3, 6],
  min_samples_split: [2, 9],
  min_samples_leaf: [1, 5],
  min_impurity_decrease: [0, 0.02],
  max_features: ['sqrt', null],
  max_leaf_nodes: [3, 8],
  ccp_alpha: [0, 0.02],
  n_estimators: [1, 4, 9],
  max_iter: [3, 20],
  learning_rate: [0.05, 0.5],
  subsample: [0.6, 1],
  early_stopping: [false, true],
};

const takeMatrix = (x: Matrix, rows: Int32Array) => matrixFromColumns(x.columns.map((c) => takeNumbers(c, rows)));
const scoresOf = ({ probabilities, decision, values }: Prediction) => probabilities ?? decision ?? values;

describe.each(ESTIMATORS.map((model) => [model.type, model]))('%s', (type, model) => {
  const shape = model.params();
  const accepted = (name: string, value: unknown) => shape[name]?.safeParse(value).success;
  const small = Object.fromEntries(
    Object.entries({ ...SMALL, ...(ITERATIVE.test(type) && { max_iter: 15, min_samples_leaf: 3 }) }).filter(
      ([name, value]) => accepted(name, value),
    ),
  );
  const isClassifier = model.task === 'classification';
  const fit = (training: TrainingSet) =>
    fitModel(model, resolveParams(type, small), training, { threads: ONE_THREAD, warn() {} });

  /** The first column tells the classes apart, or gives the target. */
  function drawSet({ random, rows, width, classCount }: Draw): TrainingSet {
    const y = Float64Array.from({ length: rows }, (_, row) => (isClassifier ? row % classCount : 6 * random.uniform()));
    const columns = Array.from({ length: width }, (_, j) =>
      y.map((v) => (j ? 0 : v - 1) + 1.2 * random.uniform() + (model.traits.nonNegative ? 1 : -0.6)),
    );
    return { x: matrixFromColumns(columns), y, classes: isClassifier ? labelsFor(classCount) : [] };
  }

  function expectSound(training: TrainingSet, held: Matrix) {
    const fitted = fit(training);
    const prediction = predictModel(fitted, held, ONE_THREAD);
    const { values, probabilities, decision } = prediction;
    expect(values).toHaveLength(held.rows);
    expect([...values, ...scoresOf(prediction)].filter((value) => !Number.isFinite(value))).toEqual([]);
    if (isClassifier) {
      const count = training.classes.length;
      expect([...values].filter((label) => !training.y.includes(label))).toEqual([]);
      if (model.traits.decisionOnly) expect(decision).toHaveLength(held.rows * (count === 2 ? 1 : count));
      else {
        expect(probabilities).toHaveLength(held.rows * count);
        expect(Math.min(...probabilities!)).toBeGreaterThanOrEqual(0);
        const totals = values.map((_, row) =>
          probabilities!.subarray(row * count, (row + 1) * count).reduce((a, b) => a + b),
        );
        expectClose(totals, Array(held.rows).fill(1), 1e-6, 'total probability');
      }
    }
    return { fitted, prediction };
  }

  test('predicts the same when fitted twice, and changes none of its inputs', () =>
    forTables((draw) => {
      const [training, held] = [drawSet(draw), drawSet(draw).x];
      const before = structuredClone({ training, held });
      const first = expectSound(training, held);
      // A fit in between would show any state that is kept from one to the next.
      fit(drawSet({ ...draw, width: draw.width + 1 }));
      expect(expectSound(training, held).prediction).toEqual(first.prediction);
      expect(predictModel(first.fitted, held, ONE_THREAD)).toEqual(first.prediction);
      expect({ training, held }).toEqual(before);
    }));

  test('predicts the same after being saved and loaded, or sent to another thread', () =>
    forTables((draw) => {
      const held = drawSet(draw).x;
      const { fitted, prediction } = expectSound(drawSet(draw), held);
      expect(predictModel(saveAndLoad(fitted), held, ONE_THREAD)).toEqual(prediction);
      expect(predictModel(structuredClone(fitted), held, ONE_THREAD)).toEqual(prediction);
    }));

  test('predicts one row exactly as it does among others, and no rows at all', () =>
    forTables((draw) => {
      const held = drawSet(draw).x;
      const { fitted, prediction } = expectSound(drawSet(draw), held);
      const row = draw.random.below(held.rows);
      const alone = predictModel(fitted, takeMatrix(held, Int32Array.of(row)), ONE_THREAD);
      const width = scoresOf(alone).length;
      expect(alone.values[0]).toBe(prediction.values[row]);
      expect(scoresOf(alone)).toEqual(scoresOf(prediction).slice(row * width, (row + 1) * width));
      expect(predictModel(fitted, takeMatrix(held, new Int32Array()), ONE_THREAD).values).toHaveLength(0);
    }));

  test('takes a constant column, and nothing but constant columns', () =>
    forTables((draw) => {
      const training = drawSet(draw);
      const constant = new Float64Array(draw.rows).fill(0.1);
      const x = matrixFromColumns([...training.x.columns, constant]);
      expectSound({ ...training, x }, x);
      try {
        expectSound({ ...training, x: matrixFromColumns([constant, constant]) }, matrixFromColumns([[0.1], [0.1]]));
      } catch (error) {
        // With nothing to learn from, a refusal that says so is as good.
        if (!(error instanceof InputError)) throw error;
      }
    }));

  test('takes one feature', () =>
    forTables((draw) => {
      expectSound(drawSet({ ...draw, width: 1 }), drawSet({ ...draw, width: 1 }).x);
    }));

  test('takes an unseen category, which is an all-zero row or a code of -1', () =>
    forTables((draw) => {
      const training = drawSet(draw);
      const codes = training.y.map(() => draw.random.below(3));
      const oneHot = [0, 1, 2].map((level) => codes.map((code) => Number(code === level)));
      const x = matrixFromColumns([training.x.columns[0], codes, ...oneHot]);
      expectSound({ ...training, x }, matrixFromColumns([[0.5], [-1], [0], [0], [0]]));
    }));

  test('takes more columns than rows', () =>
    forTables((draw) => {
      const wide = { ...draw, rows: 12, width: 30, classCount: 2 };
      expectSound(drawSet(wide), drawSet(wide).x);
    }));

  /** The share of the target that it explains once the numbers are changed, or `told` if it warns or refuses. */
  function skillAt(draw: Draw, inX: (value: number) => number, inY = Number): number | 'told' {
    const plain = drawSet({ ...draw, random: new RandomState(0) });
    const x = matrixFromColumns(plain.x.columns.map((column) => column.map(inX)));
    const y = plain.y.map((value) => inY(value));
    const warnings: string[] = [];
    try {
      const context = { threads: ONE_THREAD, warn: (message) => warnings.push(message) };
      const fitted = fitModel(model, resolveParams(type, small), { ...plain, x, y }, context);
      const prediction = predictModel(fitted, x, ONE_THREAD);
      if (warnings.length) return 'told';
      expect([...scoresOf(prediction)].filter((value) => !Number.isFinite(value))).toEqual([]);
      const { values } = prediction;
      if (isClassifier) return mean(values.map((label, row) => +(label === y[row])));
      return 1 - mean(values.map((value, row) => ((value - y[row]) / (inY(1) - inY(0))) ** 2)) / variance(plain.y);
    } catch (error) {
      if (error instanceof InputError) return 'told';
      throw error;
    }
  }
  const ONE_TABLE = { random: new RandomState(0), rows: 60, width: 3, classCount: 2 };

  test('learns from columns of any size, or says that it cannot', () => {
    const usual = skillAt(ONE_TABLE, Number);
    for (const [name, change] of Object.entries(SIZES)) {
      const skill = skillAt(ONE_TABLE, change);
      // A penalty, a step size or a count has a unit, so its model may rightly do worse while the arithmetic holds.
      const hasUnit =
        model.traits.scaleSensitive || model.traits.nonNegative || /^(Bernoulli|Huber|Quadratic)/.test(type);
      if (skill === 'told' || usual === 'told' || (hasUnit && !name.includes('200'))) continue;
      expect(skill, name).toBeCloseTo(usual, 1);
    }
  });

  if (!isClassifier) {
    test('learns a target of any size that a run accepts, or says that it cannot', () => {
      const usual = skillAt(ONE_TABLE, Number);
      for (const size of [1e13, 1e-13, 1e69, 1e-69]) {
        const skill = skillAt(ONE_TABLE, Number, (value) => value * size);
        if (skill !== 'told' && !IN_TARGET_UNIT.test(type)) expect(skill, `${size}`).toBeCloseTo(usual, 1);
      }
      const shifted = skillAt(ONE_TABLE, Number, (value) => value + 1e13);
      if (!/^(Poisson|SGD|LinearSVR|MLP)/.test(type)) expect(shifted).toBeCloseTo(usual, 1);
    });
  }

  if (isClassifier) {
    test('predicts as if a class that its fold lacks did not exist', () =>
      forTables((draw) => {
        const [training, held] = [drawSet(draw), drawSet(draw).x];
        const absent = draw.random.below(draw.classCount + 1);
        const shift = (label: number) => (label < absent ? label : label + 1);
        const gapped = { ...training, y: training.y.map(shift), classes: labelsFor(draw.classCount + 1) };
        const { values, probabilities } = expectSound(gapped, held).prediction;
        expect(values).toEqual(expectSound(training, held).prediction.values.map(shift));
        expect(probabilities?.[absent] ?? 0).toBe(0);
      }));
  } else {
    test('predicts a constant target', () =>
      forTables((draw) => {
        const training = drawSet(draw);
        const { values } = expectSound({ ...training, y: training.y.map(() => 0.25) }, training.x).prediction;
        // Gradient descent has not converged in these few rounds, and an SVR may lie anywhere within its epsilon.
        if (!/^(MLP|SGD)/.test(type))
          expectClose(values, Array(draw.rows).fill(0.25), type.endsWith('SVR') ? 0.11 : 1e-6);
      }));
  }

  if (model.traits.missingValues) {
    test('takes missing values, in training or only later, and a column of nothing else', () =>
      forTables((draw) => {
        const training = drawSet(draw);
        const holes = training.x.columns.map((column) => column.map((v) => (draw.random.below(5) ? v : NaN)));
        expectSound(training, matrixFromColumns(holes));
        const x = matrixFromColumns([...holes, training.y.map(() => NaN)]);
        expectSound({ ...training, x }, x);
      }));
  }

  if (model.sharedWork) {
    test('predicts in a shared-work group exactly what it does alone', () =>
      forTables((draw) => {
        const [training, held] = [drawSet(draw), drawSet(draw).x];
        const isValid = (raw) => {
          try {
            return Boolean(resolveParams(type, raw));
          } catch {
            return false;
          }
        };
        const keyOf = (raw) => model.sharedWork!.groupKey(resolveParams(type, raw));
        const vary = (from, allowed) =>
          Object.entries(CHOICES).reduce((raw, [name, choices]) => {
            const changed = { ...raw, [name]: choices[draw.random.below(choices.length)] };
            return draw.random.below(2) && isValid(changed) && allowed(changed) ? changed : raw;
          }, from);
        const first = vary(small, () => true);
        const group = [first, ...Array.from({ length: 4 }, () => vary(first, (raw) => keyOf(raw) === keyOf(first)))];
        predictInGroups(type, group, training, held).forEach((prediction, index) => {
          const alone = fitAndPredict(type, group[index], training, held);
          const what = `candidate ${index} of ${JSON.stringify(group)}`;
          expectClose(scoresOf(prediction), scoresOf(alone), WARM_STARTED.includes(type) ? 1e-6 : 0, `${what}: score`);
          expectClose(prediction.values, alone.values, 0, `${what}: value`);
        });
      }, 8));
  }
});
