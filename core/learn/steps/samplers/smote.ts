import * as z from 'zod';
import { countOf, quote } from '../../../foundation/base/text';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { takeNumbers } from '../../../table/table';
import { ignoredParams, randomState } from '../../models/common-params';
import { nearestRows } from '../../models/neighbours/search';
import { defineSampler } from '../define';
import { paramError } from '../errors';
import { numericMatrix } from '../matrix';
import { checkStrategy, planClasses, rowsToAdd, samplingStrategy, takeParts } from './strategy';

export const smote = defineSampler({
  type: 'SMOTE',
  summary:
    'Balances the classes by making up rows between neighbouring rows of the smaller ones, in training only. Use it after imputing, encoding and scaling, when one class is rare.',
  traits: { sizes: SQUARABLE },
  params: () => ({
    sampling_strategy: samplingStrategy('over'),
    k_neighbors: z
      .int()
      .min(1)
      .default(5)
      .describe('How many of a row’s nearest neighbours a new row may lie towards.'),
    random_state: randomState(),
    n_jobs: ignoredParams().n_jobs,
  }),
  check: checkStrategy,
  // Chawla and others, 2002: each new row lies at a uniform point between a row and one of its neighbours in its class.
  resample({ sampling_strategy, k_neighbors: k, random_state }, input, { threads }) {
    const { columns } = numericMatrix(input.table, 'It');
    const plans = planClasses(sampling_strategy, 'over', input).filter((plan) => rowsToAdd(plan) > 0);
    if (plans.length === 0) return input;
    const draws = plans.map((plan) => {
      const { rows, label } = plan;
      if (rows.length <= k) {
        const fix = rows.length > 1 ? `set k_neighbors to ${rows.length - 1} or use` : 'use';
        throw paramError(
          'k_neighbors',
          `Class ${quote(input.classes[label])} has ${countOf(rows.length, 'row')} among those being fitted, too few for ${countOf(k, 'neighbour')}; ${fix} RandomOverSampler.`,
        );
      }
      // imbalanced-learn starts its generator afresh for each class.
      const random = new RandomState(random_state ?? 0);
      const pairs = new Uint32Array(rowsToAdd(plan)).map(() => random.below(rows.length * k));
      const points = columns.map((values) => takeNumbers(values, rows));
      // A row's nearest is itself, or a copy of itself, so each list starts one further on.
      const nearest = nearestRows(points, k + 1, threads);
      return {
        from: Int32Array.from(pairs, (pair) => rows[Math.floor(pair / k)]),
        towards: Int32Array.from(pairs, (pair) => rows[nearest[pair + Math.floor(pair / k) + 1]]),
        shares: new Float64Array(pairs.length).map(() => random.uniform()),
      };
    });

    const output = takeParts(input, [indexRange(input.table.rows), ...draws.map((draw) => draw.from)], true);
    for (const values of numericMatrix(output.table, 'It').columns) {
      let row = input.table.rows;
      for (const { towards, shares } of draws) {
        for (let i = 0; i < shares.length; i++, row++) values[row] += shares[i] * (values[towards[i]] - values[row]);
      }
    }
    return output;
  },
});
