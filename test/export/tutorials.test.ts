import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runPipeline } from '../../core/experiment/training/run';
import { expectClose } from '../support/models';
import { PYTHON } from './python-scripts';

const EXAMPLES = join(import.meta.dirname, 'tutorials');
const printed = JSON.parse(readFileSync(join(EXAMPLES, 'printed.json'), 'utf8'));

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-tutorials-'));
afterAll(() => rmSync(folder, { recursive: true }));
execFileSync(PYTHON, [join(EXAMPLES, 'reference.py'), 'tables', folder]);

async function resultOf(name) {
  const text = readFileSync(join(EXAMPLES, `${name}.mlpipe.json`), 'utf8');
  const { record } = await runPipeline({ path: join(folder, `${name}.mlpipe.json`), text }, { threads: 1 });
  return record.models[0];
}

test('Getting Started gives the same test accuracy', async () => {
  expect((await resultOf('getting-started')).test.accuracy).toBeCloseTo(printed['getting-started'], 12);
});

test('the guide to cross-validation gives the same macro F1 on each fold', async () => {
  expectClose((await resultOf('cross-validation')).cv.f1_macro.folds, printed['cross-validation'], 1e-12);
});

// The example's tol of 0.1 stops scikit-learn's solver far from the optimum. mlpipe always goes on to it.
test('PCA and logistic regression give the score and the winner that scikit-learn does once it converges', async () => {
  const { score, n_components, C } = printed['pca-and-logistic, converged'];
  const { cv, best_params } = await resultOf('pca-and-logistic');
  expect(cv.accuracy.mean).toBeCloseTo(score, 12);
  expect(best_params).toEqual({ 'pca.n_components': n_components, C: expect.closeTo(C, 12) });
});

// The example sets no random_state, so scikit-learn itself prints another number each time.
test('gradient boosting gives a test error among those of ten seeds', async () => {
  const { mse } = (await resultOf('gradient-boosting')).test;
  expect(mse).toBeGreaterThan(Math.min(...printed['gradient-boosting']));
  expect(mse).toBeLessThan(Math.max(...printed['gradient-boosting']));
});

// scikit-learn's default tol leaves a few rows of each fold on the other side, which moves the spread's last digit.
test.skipIf(!existsSync(join(folder, 'adult.csv')))(
  'the course’s mixed columns give the printed mean, and the converged folds',
  async () => {
    const { accuracy } = (await resultOf('mixed-columns')).cv;
    const mean = printed['mixed-columns'].reduce((total, score) => total + score) / 5;
    expect(accuracy.mean.toFixed(3)).toBe(mean.toFixed(3));
    expectClose(accuracy.folds, printed['mixed-columns, converged'], 1e-12);
  },
);
