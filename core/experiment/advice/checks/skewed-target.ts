import { quote } from '../../../foundation/base/text';
import { TRANSFORMS } from '../../dataset/target';
import { mean, standardDeviation } from '../../../foundation/numeric/summary';
import { roughly, type Check } from '../check';

const STRONG_SKEW = 1;
/** A few rows can be lopsided by chance: the skewness of normal data has a standard error of √(6 / n). */
const STANDARD_ERRORS = 3;

export const skewedTarget: Check = {
  code: 'skewed-target',
  explanation:
    'A few very large values dominate the errors and pull the model towards them. On a log scale, being 10% off costs the same everywhere.',
  inspect({ pipeline: { data }, dataset: { task, train, usable, test } }) {
    if (task !== 'regression') return [];
    const values = data.target_transform ? train.y.map(TRANSFORMS[data.target_transform].inverse) : train.y;
    const skew = skewness(values);
    if (!(skew > Math.max(STRONG_SKEW, STANDARD_ERRORS * Math.sqrt(6 / values.length)))) return [];

    const sorted = values.toSorted();
    const common = { title: `${quote(data.target)} is skewed`, columns: [data.target] };
    const facts = `Half of the training values of ${quote(data.target)} are at most ${roughly(sorted[sorted.length >> 1])} but the largest is ${roughly(sorted.at(-1)!)} (skewness ${skew.toFixed(2)}).`;
    if (data.target_transform)
      return [
        { ...common, message: `${facts} This is already handled: it is modelled on a log scale.`, handled: true },
      ];

    // Every row must have a logarithm, or the fixed pipeline would not run.
    const lowest = Math.min(...[usable.y, test.y].map((y) => y.reduce((a, b) => Math.min(a, b))));
    const transform = lowest > 0 ? 'log' : 'log1p';
    const logSkew = lowest >= 0 ? skewness(values.map(TRANSFORMS[transform].forward)) : Infinity;
    const helps = Math.abs(logSkew) < skew;
    return [
      {
        ...common,
        message: helps
          ? `${facts} On a log scale the skewness is ${logSkew.toFixed(2)}.`
          : `${facts} A logarithm would not mend that, so read MAE beside RMSE.`,
        severity: 'info',
        setting: ['data', 'target'],
        fixes: helps
          ? [
              {
                title: `Model the ${transform} of the target`,
                edits: [{ op: 'set', path: ['data', 'target_transform'], value: transform }],
              },
            ]
          : [],
      },
    ];
  },
};

function skewness(values: Float64Array): number {
  const centre = mean(values);
  const spread = standardDeviation(values);
  return mean(values.map((value) => ((value - centre) / spread) ** 3));
}
