import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { ignoredParams } from '../common-params';
import type { Matrix } from '../model';
import type { KernelFunction } from './kernel-function';
import type { SvmSettings } from './training';

/** Where a fit with no `max_iter` gives up, since rounding can keep it from ever ending. */
const ITERATION_LIMIT = 50_000_000;
/** Half of the 4 GB that a thread's kernels can address. */
const MAX_CACHE_MEGABYTES = 2000;

export const kernelParams = () => ({
  C: z.number().positive().default(1).describe('The cost of an error. Larger follows the training rows more closely.'),
  kernel: z
    .enum(['linear', 'poly', 'rbf', 'sigmoid'])
    .default('rbf')
    .describe('How the likeness of two rows is measured, which sets the shapes that the model can take.'),
  gamma: z
    .union([z.enum(['scale', 'auto']), z.number().min(0)])
    .default('scale')
    .describe(
      'How quickly a row’s influence fades, for all kernels but "linear". "scale" is 1 / (columns × variance) and "auto" 1 / columns.',
    ),
  degree: z.int().min(0).max(1000).default(3).describe('The degree of the "poly" kernel.'),
  coef0: z.number().default(0).describe('The constant term of the "poly" and "sigmoid" kernels.'),
  tol: z.number().positive().default(1e-3).describe('How near to the optimum the solver must come.'),
  max_iter: z.int().min(-1).default(-1).describe('The most steps that the solver may take; -1 means fifty million.'),
  shrinking: z.boolean().default(true).describe('Set aside rows that seem settled, which is usually faster.'),
  cache_size: z
    .number()
    .positive()
    .default(200)
    .describe(
      `Megabytes of kernel values that each thread keeps, up to ${MAX_CACHE_MEGABYTES}. It affects only speed.`,
    ),
  ...ignoredParams(),
});

export type KernelParams = ParamsOf<ReturnType<typeof kernelParams>>;

/** Returns a function that resolves parameters against these training rows. */
export function settingsFor(x: Matrix): (params: KernelParams) => Omit<SvmSettings, 'costs' | 'epsilon'> {
  let scale: number | undefined;
  const kernelOf = ({ kernel: type, gamma, degree, coef0 }: KernelParams): KernelFunction => {
    if (type === 'linear') return { type, gamma: 1, degree: 1, coef0: 0 };
    return {
      type,
      gamma: gamma === 'scale' ? (scale ??= scaleGamma(x)) : gamma === 'auto' ? 1 / x.columns.length : gamma,
      degree: type === 'poly' ? degree : 1,
      coef0: type === 'rbf' ? 0 : coef0,
    };
  };
  return (params) => ({
    kernel: kernelOf(params),
    tolerance: params.tol,
    maxIterations: params.max_iter < 0 ? ITERATION_LIMIT : params.max_iter,
    shrinking: params.shrinking,
    cacheBytes: Math.min(params.cache_size, MAX_CACHE_MEGABYTES) * 2 ** 20,
  });
}

/** The variance is that of all the cells together. */
function scaleGamma({ columns, rows }: Matrix): number {
  const origin = columns[0][0];
  let sum = 0;
  for (const column of columns) for (let row = 0; row < rows; row++) sum += column[row] - origin;
  const mean = origin + sum / (rows * columns.length);
  let squares = 0;
  for (const column of columns) for (let row = 0; row < rows; row++) squares += (column[row] - mean) ** 2;
  return squares === 0 ? 1 : rows / squares;
}
