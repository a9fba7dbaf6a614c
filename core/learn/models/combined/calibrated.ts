import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { fitIsotonic, fitSharpness, fitSigmoid } from '../calibration-curves';
import { ignoredParams } from '../common-params';
import { defineCombiner } from '../define';
import { findEstimator } from '../estimators';
import { COMBINER_KIND, fileFolds } from './common';
import { type FittedCalibration, logitsOf, uncalibratedScores } from './fitted';

export const CalibratedClassifierCV = defineCombiner({
  ...COMBINER_KIND,
  type: 'CalibratedClassifierCV',
  task: 'classification',
  membersParam: 'estimator',
  summary:
    'Corrects the probabilities of another model of this file, so that about 70% of the rows given 0.7 are of that class. Use it when decisions rest on the probabilities, or for a model that gives only scores.',
  params: () => ({
    estimator: z.string().min(1).describe('The name of the model of this file to calibrate.'),
    method: z
      .enum(['sigmoid', 'isotonic', 'temperature'])
      .default('sigmoid')
      .describe(
        '"sigmoid" fits an S-curve; "isotonic" fits any rising curve, and needs about a thousand rows; "temperature" softens or sharpens all classes alike.',
      ),
    ensemble: z
      .literal(false)
      .default(false)
      .describe(
        'Only false: one calibration, from out-of-fold predictions, of the model fitted on all the training rows.',
      ),
    cv: fileFolds(),
    ...ignoredParams(),
  }),
  learns: () => true,
  fit({ method }, { length: classes }, outOfFold): FittedCalibration {
    const { predictions, types, y, weights = y.map(() => 1) } = outOfFold();
    const [[member], [type]] = [predictions, types];
    if (!member.probabilities && !member.decision)
      throw new InputError(
        'Its member gives neither probabilities nor scores; calibrate one that does, such as a soft vote.',
      );
    const reads = member.decision
      ? 'decision'
      : findEstimator(type)?.traits.scoresInLogOdds
        ? 'log-odds'
        : 'probabilities';
    const reading = { classes, reads } as const;
    if (method === 'temperature') return { ...reading, sharpness: fitSharpness(logitsOf(reading, member), y, weights) };
    const fitCurve = method === 'sigmoid' ? fitSigmoid : fitIsotonic;
    const curves = uncalibratedScores(reading, member).map((scores, k) =>
      fitCurve({ scores, weights, hits: y.map((truth) => Number(truth === (classes === 2 ? 1 : k))) }),
    );
    return { ...reading, curves };
  },
});
