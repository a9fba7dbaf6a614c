import { expect } from 'vitest';
import type { Run } from '../../core/experiment/record/run';
import type { runScript } from './python-scripts';

/** Half of the last printed digit, and a little for a score that lies on the boundary. */
const PRINTED = 0.000052;
/** About three standard deviations, over seeds, of the noisiest of these scores on a hundred test rows. */
const BY_CHANCE = 0.15;

/** A model whose name starts with ~ draws random numbers. */
export function expectAgreement(
  { record }: Run,
  { heading, models }: Awaited<ReturnType<typeof runScript>>,
  isRandom = (name: string) => name.startsWith('~'),
) {
  expect(heading).toContain(`${record.rows.train} training rows, ${record.rows.test} test rows`);
  expect(record.models.filter(({ status }) => status !== 'ok')).toEqual([]);
  expect([...models.keys()]).toEqual(record.models.map(({ name }) => name));
  const [leading] = record.metrics;
  for (const { name, type, test: scores, cv, threshold } of record.models) {
    // scikit-learn nests a stack's folds, where we reuse its members' out-of-fold predictions.
    const hasSameFolds = record.validation && !type.startsWith('Stacking');
    const ours = [
      ...Object.entries(scores).map(([metric, score]) => [`test ${metric}`, score]),
      ...(hasSameFolds ? [[`cv ${leading}`, cv[leading]!.mean]] : []),
      ...(threshold === undefined || isRandom(name) ? [] : [['threshold', threshold]]),
    ] as [string, number][];
    for (const [label, score] of ours) {
      const printed = models.get(name)![label];
      // One confident mistake moves a forest's log loss by more than any tolerance.
      if (isRandom(name) && label.endsWith('log_loss')) continue;
      expect
        .soft(Math.abs(Number(printed) - score), `${name}, ${label}: ${printed} against our ${score}`)
        .toBeLessThanOrEqual(isRandom(name) ? BY_CHANCE : PRINTED);
    }
  }
}
