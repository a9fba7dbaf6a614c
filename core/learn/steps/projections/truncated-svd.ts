import * as z from 'zod';
import { countOf } from '../../../foundation/base/text';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { randomState } from '../../models/common-params';
import { defineTableStep } from '../define';
import { matrixOf } from '../matrix';
import { projectionOf } from './fitted';
import { withOperator } from './operator';
import { singularVectors } from './singular-vectors';

export const truncatedSvd = defineTableStep({
  type: 'TruncatedSVD',
  summary:
    'Replaces many columns with the few mixtures of them that hold the most, without centring them. Use it after TfidfVectorizer, naming the text column in "columns", to give trees a few dense columns.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    n_components: z.int().min(1).max(5000).default(2).describe('How many columns to make.'),
    algorithm: z
      .enum(['randomized', 'arpack'])
      .default('randomized')
      .describe('"randomized" estimates the mixtures quickly; "arpack" finds them exactly.'),
    n_iter: z.int().min(0).max(1000).default(5).describe('Rounds that sharpen the estimate.'),
    n_oversamples: z.int().min(1).default(10).describe('Spare directions that sharpen the estimate.'),
    random_state: randomState(),
    power_iteration_normalizer: z.enum(['auto', 'QR', 'LU', 'none']).optional().describe('No effect.'),
    tol: z.number().min(0).optional().describe('No effect.'),
  }),
  fit({ n_components, algorithm, n_iter, n_oversamples, random_state }, { table }, context) {
    const x = matrixOf(table);
    const width = Math.min(n_components, x.columns.length, x.rows);
    if (width < n_components) context.warn(`The table has room for only ${countOf(width, 'component')}.`);
    const sketch =
      algorithm === 'arpack' ? undefined : { rounds: n_iter, extra: n_oversamples, seed: random_state ?? 0 };
    const pairs = withOperator(x, undefined, (operator) => singularVectors(operator, width, sketch));
    const vectors = pairs.map(({ vector }) => vector);
    return { state: projectionOf(x, 'truncatedsvd', width, vectors) };
  },
});
