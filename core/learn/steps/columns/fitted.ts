// The forms of the steps that reshape numbers.
import { quote } from '../../../foundation/base/text';
import { countUpTo } from '../../../foundation/numeric/quantiles';
import { sparseCells, sparseIndicators, toDense } from '../../../table/sparse';
import type { NumberColumn, Table } from '../../../table/table';
import { SPARSE_FROM } from '../encoders/fitted';
import { RowError } from '../errors';
import { numericMatrix } from '../matrix';
import { normalQuantile } from '../normal';
import { scaleValues, type Scaling } from '../scalers/fitted';
import { type ColumnForm, numbers, type TableForm } from '../step';

/** `log(x + offset) / log(base)` */
export interface LogState {
  readonly base: number;
  readonly offset: number;
}

export const logForm: ColumnForm<LogState, NumberColumn> = {
  apply({ base, offset }, { name, values }) {
    const divisor = Math.log(base);
    // The dedicated functions are exact at powers of their base.
    const logOf = base === 10 ? Math.log10 : base === 2 ? Math.log2 : (x: number) => Math.log(x) / divisor;
    const logs = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const shifted = values[row] + offset;
      if (shifted <= 0) throw undefinedLogError(name, values, row, offset);
      logs[row] = logOf(shifted);
    }
    return [numbers(logs)];
  },
};

function undefinedLogError(name: string, values: Float64Array, row: number, offset: number): RowError {
  const lowest = values.reduce((low, value) => (value < low ? value : low), Infinity);
  const value = values[row];
  const cause = offset ? `with offset ${offset} has no logarithm` : 'has no logarithm';
  return new RowError(
    `Column ${quote(name)} holds ${value === 0 ? 'zero' : value}, which ${cause}; set offset to ${Math.ceil(1 - lowest)}, use YeoJohnson, or leave the column out of "columns".`,
    row,
  );
}

export type PowerMethod = 'yeo-johnson' | 'box-cox';

export const signedLog = (x: number) => (x < 0 ? -Math.log1p(-x) : Math.log1p(x));

/** The Box-Cox transform of `exp(log)`, without cancellation near a power of 0. */
export const boxCox = (log: number, power: number) =>
  Math.abs(power) < Number.EPSILON ? log : Math.expm1(power * log) / power;

export const fromSignedLog = (log: number, lambda: number) =>
  log < 0 ? -boxCox(-log, 2 - lambda) : boxCox(log, lambda);

export function powersOf(method: PowerMethod, lambda: number, values: Float64Array): Float64Array {
  const powers = new Float64Array(values.length);
  if (method === 'box-cox')
    for (let row = 0; row < values.length; row++) powers[row] = boxCox(Math.log(values[row]), lambda);
  else for (let row = 0; row < values.length; row++) powers[row] = fromSignedLog(signedLog(values[row]), lambda);
  return powers;
}

export interface YeoJohnsonState {
  readonly lambda: number;
}

export const yeoJohnsonForm: ColumnForm<YeoJohnsonState, NumberColumn> = {
  apply: ({ lambda }, { values }) => [numbers(powersOf('yeo-johnson', lambda, values))],
};

export interface PowerState extends Scaling {
  readonly method: PowerMethod;
  readonly lambda: number;
}

export const powerForm: ColumnForm<PowerState, NumberColumn> = {
  apply(state, column) {
    checkDomain(state.method, column);
    return [numbers(scaleValues(state, powersOf(state.method, state.lambda, column.values)))];
  },
};

export function checkDomain(method: PowerMethod, { name, values }: NumberColumn): void {
  const row = method === 'box-cox' ? values.findIndex((value) => value <= 0) : -1;
  if (row < 0) return;
  throw new RowError(
    `Column ${quote(name)} holds ${values[row]}, but "box-cox" takes only values above zero; set method to "yeo-johnson".`,
    row,
    ['params', 'method'],
  );
}

export interface QuantileState {
  /** At evenly spaced shares from 0 to 1. Empty for a column that had no values. */
  readonly quantiles: Float64Array;
  readonly normal: boolean;
}

/** For normal output: a value this near an end counts as that end, and no share is nearer to 0 or 1. */
export const EDGE = 1e-7;
export const LEAST_SHARE = EDGE - Number.EPSILON;

export const quantileForm: ColumnForm<QuantileState, NumberColumn> = {
  traits: { rescales: true },
  apply({ quantiles, normal }, { values }) {
    const last = quantiles.length - 1;
    const middles = middlePlaces(quantiles);
    const edge = normal ? EDGE : 0;
    const shares = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const x = values[row];
      let share: number;
      if (Number.isNaN(x) || last < 0) share = NaN;
      else if (x <= quantiles[0] || x - edge < quantiles[0]) share = 0;
      else if (x >= quantiles[last] || x + edge > quantiles[last]) share = 1;
      else {
        const at = countUpTo(quantiles, x) - 1;
        share =
          (x === quantiles[at] ? middles[at] : at + (x - quantiles[at]) / (quantiles[at + 1] - quantiles[at])) / last;
      }
      shares[row] = normal ? normalQuantile(Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE)) : share;
    }
    return [numbers(shares)];
  },
};

/** For each quantile, the place halfway back to the first that equals it. */
export function middlePlaces(quantiles: Float64Array): Float64Array {
  let first = 0;
  return quantiles.map((quantile, at) => ((first = quantile === quantiles[first] ? first : at) + at) / 2);
}

export interface BinsState {
  /** The edges between bins. A value on an edge belongs to the bin above. */
  readonly edges: readonly number[];
  readonly oneHot: boolean;
}
export const completeValues = (column: NumberColumn) =>
  numericMatrix({ rows: column.values.length, columns: [column] }, 'It').columns[0];

export const binsForm: ColumnForm<BinsState, NumberColumn> = {
  outputs: ({ edges, oneHot }, name) =>
    oneHot ? Array.from({ length: edges.length + 1 }, (_, bin) => `${name}_${bin}.0`) : [name],
  apply({ edges, oneHot }, column) {
    const bins = completeValues(column).map((value) => countUpTo(edges, value));
    if (!oneHot) return [numbers(bins)];
    const indicators = sparseIndicators(new Int32Array(bins), edges.length + 1);
    return indicators.length >= SPARSE_FROM ? indicators.map(sparseCells) : indicators.map(toDense).map(numbers);
  },
};

export interface PolynomialState {
  /** For each output, the positions of the inputs that are multiplied, in rising order. */
  readonly products: readonly (readonly number[])[];
}

export const polynomialForm: TableForm<PolynomialState> = {
  apply: multiplyOut,
  sources: ({ products }, output) => products[output].map((input) => [input, 1] as const),
};

function multiplyOut({ products }: PolynomialState, table: Table): Table {
  const { rows, columns, names } = numericMatrix(table, 'It');
  const outputs = products.map((factors): NumberColumn => {
    const powers = [...new Set(factors)].map((input) => {
      const times = factors.filter((factor) => factor === input).length;
      return times > 1 ? `${names[input]}^${times}` : names[input];
    });
    const values = new Float64Array(rows).fill(1);
    for (const factor of factors) {
      const column = columns[factor];
      for (let row = 0; row < rows; row++) values[row] *= column[row];
    }
    return { name: powers.join(' ') || '1', type: 'numeric', values };
  });
  return { rows, columns: outputs };
}
