import * as z from 'zod';
import { countOf } from '../../../foundation/base/text';
import type { Eigenpair } from '../../../foundation/numeric/eigen';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { copyParam, noEffect, randomState, openShare } from '../../models/common-params';
import { defineTableStep } from '../define';
import { paramError } from '../errors';
import { matrixOf } from '../matrix';
import { momentsOf } from '../statistics';
import { projectionOf } from './fitted';
import { type Operator, withOperator } from './operator';
import { singularVectors } from './singular-vectors';

/** How many components to try first for a share of the variance. */
const FIRST_TRY = 50;
const EXACT = 'No effect: the components are always exact.';

export const pca = defineTableStep({
  type: 'PCA',
  summary:
    'Replaces columns with the uncorrelated mixtures of them that vary most, named pca0, pca1 and so on. Use it after scaling, to shrink many related columns to a few.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    n_components: z
      .union([z.int().min(1), openShare()])
      .nullable()
      .default(null)
      .describe('How many to keep; or, below 1, the share of the variance to keep; null keeps all.'),
    whiten: z.boolean().default(false).describe('Scales each component to a variance of 1.'),
    svd_solver: z.enum(['auto', 'full', 'covariance_eigh', 'arpack', 'randomized']).optional().describe(EXACT),
    tol: z.number().min(0).optional().describe(EXACT),
    iterated_power: z
      .union([z.int().min(0), z.literal('auto')])
      .optional()
      .describe(EXACT),
    n_oversamples: z.int().min(1).optional().describe(EXACT),
    random_state: z.int().nullable().optional().describe(EXACT),
    ...copyParam(),
  }),
  fit({ n_components, whiten }, { table }) {
    const x = matrixOf(table);
    const most = Math.min(x.rows, x.columns.length);
    const wanted = n_components ?? most;
    if (wanted > most) {
      throw paramError(
        'n_components',
        `n_components is ${wanted}, but it has ${countOf(x.columns.length, 'column')} and ${countOf(x.rows, 'row')} to learn from; set it to at most ${most}.`,
      );
    }
    const moments = table.columns.map((column) => momentsOf(column as NumberColumn));
    const centres = Float64Array.from(moments, ({ mean }) => mean);
    const total = x.rows * moments.reduce((sum, { variance }) => sum + variance, 0);
    const pairs = withOperator(x, centres, (operator) =>
      wanted < 1 ? holdingMoreThan(wanted * total, operator) : singularVectors(operator, wanted),
    );
    const vectors = pairs.map(({ value, vector }) =>
      whiten ? vector.map((entry) => entry / Math.sqrt(value / (x.rows - 1))) : vector,
    );
    return { state: projectionOf(x, 'pca', wanted < 1 ? Math.max(1, pairs.length) : wanted, vectors, centres) };
  },
});

function holdingMoreThan(squares: number, operator: Operator): Eigenpair[] {
  for (let count = FIRST_TRY; ; count *= 4) {
    // From a quarter of the side on, all of them are found anyway.
    const asked = 4 * count >= operator.size ? operator.size : count;
    const pairs = singularVectors(operator, asked);
    let held = 0;
    const last = pairs.findIndex(({ value }) => (held += value) > squares);
    if (last >= 0) return pairs.slice(0, last + 1);
    if (asked === operator.size) return pairs;
  }
}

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
    power_iteration_normalizer: noEffect(z.enum(['auto', 'QR', 'LU', 'none'])),
    tol: noEffect(z.number().min(0)),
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
