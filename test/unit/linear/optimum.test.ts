// The conditions for an optimum, worked out from each model's definition with none of the solvers' code.
import { describe, expect, test } from 'vitest';
import { expectClose, fit, fitAndPredict, predictInGroups } from '../../support/models';
import { drawTable, type TableShape } from './tables';

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);
const length = (values: number[]) => Math.sqrt(total(values.map((value) => value ** 2)));

function scoresOf({ weights, intercepts }, { x, y }): number[][] {
  return weights.map((row, k) =>
    Array.from(y, (_, i) => x.columns.reduce((sum, values, j) => sum + row[j] * values[i], intercepts[k])),
  );
}

/** The largest gap between a column's pull and what the penalty can answer, relative to the column's size. */
function violation(columns, weights, slopes: number[], l1: number, l2: number, positive = false) {
  return Math.max(
    ...columns.map((values, j) => {
      const gradient = total(slopes.map((slope, i) => slope * values[i])) + l2 * weights[j];
      const pull = positive ? -gradient : Math.abs(gradient);
      const gap = weights[j] === 0 ? Math.max(0, pull - l1) : Math.abs(gradient + l1 * Math.sign(weights[j]));
      return gap / (length([...values]) * Math.sqrt(slopes.length) + l2 * Math.abs(weights[j]) || 1);
    }),
  );
}

const SHAPES: Record<string, TableShape> = {
  'unscaled, collinear columns': { rows: 400, numbers: 6, levels: [2, 4, 12], unscaled: true },
  'separable rows': { rows: 120, numbers: 5, levels: [3], noise: 0 },
  'more columns than rows': { rows: 40, numbers: 70, levels: [6] },
  'thousands of columns': { rows: 40, numbers: 2600 },
  'many one-hot columns': { rows: 300, numbers: 3, levels: [30, 40, 50] },
};

describe.each(Object.entries(SHAPES))('on %s', (_, shape) => {
  test.each([
    ['LinearRegression', {}, 0, 0],
    ['LinearRegression', { positive: true }, 0, 0],
    ['Ridge', { alpha: 1e-9 }, 0, 1e-9],
    ['Ridge', { alpha: 5 }, 0, 5],
    ['Lasso', { alpha: 1e-4 }, 1e-4 * shape.rows, 0],
    ['Lasso', { alpha: 0.05, positive: true }, 0.05 * shape.rows, 0],
    ['ElasticNet', { alpha: 0.1 }, 0.05 * shape.rows, 0.05 * shape.rows],
  ])('%s with %j is optimal', (type, params, l1, l2) => {
    const table = drawTable(shape);
    const { fitted, warnings } = fit(type, params, table);
    const errors = scoresOf(fitted, table)[0].map((score, i) => score - table.y[i]);
    expect(warnings).toEqual([]);
    expect(Math.abs(total(errors))).toBeLessThan(1e-8);
    expect(violation(table.x.columns, fitted.weights[0], errors, l1, l2, params.positive)).toBeLessThan(1e-9);
    if (params.positive) expect(Math.min(...fitted.weights[0])).toBe(0);
  });

  describe.each(shape.numbers > 1000 ? [2, 3] : [2, 3, 7])('with %i classes', (classes) => {
    const table = drawTable({ ...shape, classes });

    test.each([
      [1e-4, 0],
      [1, 0],
      [1e4, 0],
      [0.3, 1],
      [30, 1],
      [1, 0.5],
    ])('LogisticRegression with C %d and l1_ratio %d is optimal', (C, l1_ratio) => {
      const { fitted, warnings } = fit('LogisticRegression', { C, l1_ratio }, table);
      const scores = scoresOf(fitted, table);
      const logits = classes === 2 ? [scores[0].map(() => 0), scores[0]] : scores;
      expect(warnings).toEqual([]);
      fitted.weights.forEach((weights, output) => {
        const k = classes === 2 ? 1 : output;
        const slopes = logits[k].map(
          (own, i) => 1 / total(logits.map((other) => Math.exp(other[i] - own))) - Number(table.y[i] === k),
        );
        expect(Math.abs(total(slopes)) / shape.rows).toBeLessThan(1e-7);
        expect(violation(table.x.columns, weights, slopes, l1_ratio / C, (1 - l1_ratio) / C)).toBeLessThan(1e-7);
      });
    });

    test.each([
      ['l2', 0.01],
      ['l2', 1000],
      ['l1', 1],
    ])('LinearSVC with %s and C %d is optimal', (penalty, C) => {
      const { fitted, warnings } = fit('LinearSVC', { penalty, C }, table);
      expect(warnings).toEqual([]);
      scoresOf(fitted, table).forEach((scores, output) => {
        const signs = Array.from(table.y, (label) => (label === (classes === 2 ? 1 : output) ? 1 : -1));
        const slopes = scores.map((score, i) => -2 * signs[i] * Math.max(0, 1 - signs[i] * score));
        const [columns, weights] = [
          [...table.x.columns, signs.map(() => 1)],
          [...fitted.weights[output], fitted.intercepts[output]],
        ];
        expect(
          violation(columns, weights, slopes, Number(penalty === 'l1') / C, Number(penalty === 'l2') / C),
        ).toBeLessThan(1e-7);
      });
    });

    test.each(['LogisticRegression', 'LinearSVC'])('%s predicts along a path what it does alone', (type) => {
      const candidates = [100, 0.001, 1, 0.1].map((C) => ({ C }));
      const held = drawTable({ ...shape, classes, seed: 1 }).x;
      predictInGroups(type, candidates, table, held).forEach((prediction, index) => {
        const alone = fitAndPredict(type, candidates[index], table, held);
        expectClose(prediction.probabilities ?? prediction.decision, alone.probabilities ?? alone.decision, 1e-6);
        expect(prediction.values).toEqual(alone.values);
      });
    });
  });

  test.each([0.01, 1, 100])('no nudge lowers the hinge loss at C %d', (C) => {
    const table = drawTable({ ...shape, classes: 2 });
    const { fitted, warnings } = fit('LinearSVC', { loss: 'hinge', C }, table);
    const objective = (point: number[]) =>
      length(point) ** 2 / 2 +
      C *
        total(
          scoresOf({ weights: [point.slice(1)], intercepts: point }, table)[0].map((score, i) =>
            Math.max(0, 1 - (2 * table.y[i] - 1) * score),
          ),
        );
    const best = [fitted.intercepts[0], ...fitted.weights[0]];
    const nudged = [1 - 1e-5, 1 + 1e-5].flatMap((factor) => [
      best.map((value) => value * factor),
      ...best.slice(0, 20).map((value, j) => best.with(j, value * factor)),
    ]);
    expect(warnings).toEqual([]);
    expect(Math.min(...nudged.map(objective))).toBeGreaterThan(objective(best) * (1 - 1e-8));
  });
});
