import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Prediction, TrainingSet } from '../../core/learn/models/model';
import { expectClose, fit, matrixFromColumns, trainingSet } from '../support/models';

interface Spread<T> {
  mean: T;
  std: T;
}

export interface ParityCase {
  type: string;
  dataset: string;
  params: Record<string, unknown>;
  note?: string;
  weighted?: boolean;
  tolerance?: number;
  expected?: { values: number[]; probabilities?: number[]; decision?: number[] };
  distribution?: { seeds: number; score: Spread<number>; outputs: Spread<number[]> };
  extra?: Record<string, unknown>;
}

interface ParityOptions {
  /** For exact cases that state none of their own. */
  tolerance?: number;
  /** How many of our own fits stand for a distribution. */
  seeds?: number;
  /** Further checks of an exact case, usually against its `extra`. */
  check?(result: ReturnType<typeof fit>, parityCase: ParityCase, tolerance: number): void;
}

export const FIXTURES = new URL('fixtures/', import.meta.url);

export function readFixture(name: string) {
  return JSON.parse(readFileSync(new URL(`${name}.json`, FIXTURES), 'utf8'));
}

let datasets;

/** One of the tables in datasets.py. */
export function loadDataset(name: string, weighted = false): { train: TrainingSet; test: TrainingSet } {
  datasets ??= readFixture('datasets').datasets;
  const data = datasets.find((dataset) => dataset.name === name);
  const part = ({ columns, y }) => trainingSet(matrixFromColumns(columns), y, data.classes);
  const train = part(data.train);
  const weights = train.y.map((_, row) => (row % 23 === 5 ? 0 : 0.2 + 3 * ((row * row * 0.6180339887) % 1) ** 2));
  return { train: weighted ? { ...train, weights } : train, test: part(data.test) };
}

/** Declares one test for each case in fixtures/FAMILY.json. */
export function describeParity(family: string, options: ParityOptions = {}) {
  const { sklearn, cases } = readFixture(family);
  describe(`${family} against scikit-learn ${sklearn}`, () => {
    for (const parityCase of cases as ParityCase[]) {
      const { type, dataset, params, note } = parityCase;
      test(`${type} on ${dataset} with ${JSON.stringify(params)}${note ? ` (${note})` : ''}`, () =>
        (parityCase.distribution ? checkDistribution : checkExact)(parityCase, options));
    }
  });
}

function checkExact(parityCase: ParityCase, options: ParityOptions) {
  const { train, test: held } = loadDataset(parityCase.dataset, parityCase.weighted);
  const tolerance = parityCase.tolerance ?? options.tolerance ?? 1e-9;
  const result = fit(parityCase.type, parityCase.params, train);
  const prediction = result.predict(held.x);
  for (const [output, expected] of Object.entries(parityCase.expected!).reverse()) {
    expect(prediction[output], output).toBeDefined();
    expectClose(prediction[output].subarray(0, expected.length), expected, tolerance, output);
  }
  options.check?.(result, parityCase, tolerance);
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]) => sum(values) / values.length;

function variance(values: number[]) {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
}

function score({ values }: Prediction, { y, classes }: TrainingSet) {
  const truth = [...y];
  if (classes.length) return mean(truth.map((label, row) => Number(label === values[row])));
  return 1 - sum(truth.map((value, row) => (value - values[row]) ** 2)) / (variance(truth) * (truth.length - 1));
}

/**
 * Two samples of seeds from one distribution: the mean scores lie within four standard errors, the mean outputs
 * differ by about their standard errors, and the outputs vary about as much. The seeds are fixed, so nothing flickers.
 */
function checkDistribution(
  { type, dataset, params, distribution, weighted }: ParityCase,
  { seeds = 12 }: ParityOptions,
) {
  const { train, test: held } = loadDataset(dataset, weighted);
  const theirs = distribution!;
  const predictions = Array.from({ length: seeds }, (_, seed) =>
    fit(type, { ...params, random_state: seed }, train).predict(held.x),
  );
  const squaredError = (ours: number[], std: number) =>
    ((variance(ours) * (seeds - 1) + std ** 2 * (theirs.seeds - 1)) / (seeds + theirs.seeds - 2)) *
    (1 / seeds + 1 / theirs.seeds);
  // The fixture keeps six digits.
  const rounding = 1e-5;

  const scores = predictions.map((prediction) => score(prediction, held));
  expect(
    Math.abs(mean(scores) - theirs.score.mean),
    `mean score ${mean(scores)} against ${theirs.score.mean}`,
  ).toBeLessThanOrEqual(4 * Math.sqrt(squaredError(scores, theirs.score.std)) + rounding);

  const draws = theirs.outputs.mean.map((_, index) =>
    predictions.map(({ probabilities, decision, values }) => (probabilities ?? decision ?? values)[index]),
  );
  const gap = Math.sqrt(mean(draws.map((ours, index) => (mean(ours) - theirs.outputs.mean[index]) ** 2)));
  const noise = Math.sqrt(mean(draws.map((ours, index) => squaredError(ours, theirs.outputs.std[index]))));
  expect(gap, 'distance between mean outputs').toBeLessThanOrEqual(2 * noise + rounding);

  const ourSpread = Math.sqrt(mean(draws.map(variance)));
  const theirSpread = Math.sqrt(mean(theirs.outputs.std.map((std) => std ** 2)));
  expect(ourSpread, 'spread over seeds').toBeLessThanOrEqual(1.6 * theirSpread + rounding);
  expect(ourSpread, 'spread over seeds').toBeGreaterThanOrEqual(theirSpread / 1.6 - rounding);
}
