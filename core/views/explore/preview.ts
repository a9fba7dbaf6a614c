import { inlineJson } from '../../foundation/base/json-text';
import type { Params } from '../../foundation/base/params';
import { NO_CODE, stepContext } from '../../learn/steps/context';
import { profileColumn } from '../../table/profile';
import { isCoded, takeColumn, type Column, type NumberColumn } from '../../table/table';
import { RandomState } from '../../foundation/numeric/random';
import { ONE_THREAD } from '../../foundation/threads/job';
import { resolveParams } from '../../experiment/pipeline/params';
import { fitSteps } from '../../learn/steps/chain';
import { stepOfType, traitsOfStep } from '../../learn/steps/registry';
import { distributionOf, type Distribution, type TopValues } from './distribution';
import { spreadOf, type Spread } from './spread';

export const STANDARD_STEPS = ['YeoJohnson', 'Log', 'StandardScaler', 'MinMaxScaler', 'RobustScaler'] as const;

/** More rows would be slower to fit, and give the same picture. */
const MOST_FITTED_ROWS = 100_000;
const MOST_INDICATORS = 12;
const MOST_OUTPUTS = 5;
/** A column with no more values than this is a count or a code, on which a step shows little. */
const FEW_VALUES = 100;

export interface ColumnPicture {
  readonly name: string;
  readonly missing: number;
  readonly distribution: Distribution;
  readonly spread?: Spread;
}

export interface Preview {
  /** The step, as a pipeline file would write it. */
  readonly written: string;
  readonly summary: string;
  readonly rows: number;
  readonly before: ColumnPicture;
  /** The first few outputs; none when they are shown together as `indicators`. */
  readonly after: readonly ColumnPicture[];
  /** For 0/1 columns: the rows in which each is 1. */
  readonly indicators?: TopValues;
  readonly outputs: number;
}

export function pictureOf(column: Column): ColumnPicture {
  const { name, missing } = profileColumn(column);
  return {
    name,
    missing,
    distribution: distributionOf(column),
    spread: isCoded(column) ? undefined : spreadOf(column),
  };
}

/** The column on which a step has most to show: the one with many values and the longest tail. */
export function mostTelling(columns: readonly Column[]): string {
  const tailOf = (column: Column): number => {
    const { distinct, min = 0, max = 0, mean = 0, std } = profileColumn(column);
    return std && distinct > FEW_VALUES ? Math.abs(max + min - 2 * mean) / std : 0;
  };
  return columns.reduce((best, column) => (tailOf(column) > tailOf(best) ? column : best)).name;
}

export function previewOf(step: Params & { readonly type: string }, before: Column, after: readonly Column[]): Preview {
  const indicators = traitsOfStep(step).givesIndicators ? countOnes(after as NumberColumn[]) : undefined;
  return {
    written: inlineJson(step),
    summary: stepOfType(step.type).summary,
    rows: (isCoded(before) ? before.codes : before.values).length,
    before: pictureOf(before),
    after: indicators ? [] : after.slice(0, MOST_OUTPUTS).map(pictureOf),
    indicators,
    outputs: after.length,
  };
}

function countOnes(columns: readonly NumberColumn[]): TopValues {
  const all = columns
    .map(({ name, values }) => ({ label: name, count: values.reduce((sum, value) => sum + value, 0) }))
    .sort((a, b) => b.count - a.count);
  const rest = all.splice(MOST_INDICATORS);
  return {
    kind: 'values',
    values: all,
    others: { values: rest.length, count: rest.reduce((sum, { count }) => sum + count, 0) },
  };
}

/** Fits one of the standard steps on a column. `Log` is given the smallest whole offset that it needs. */
export async function previewStandard(type: (typeof STANDARD_STEPS)[number], whole: NumberColumn): Promise<Preview> {
  const { min = 1 } = profileColumn(whole);
  const given = type === 'Log' && min <= 0 ? { offset: Math.ceil(1 - min) } : undefined;
  const step = { type, columns: [whole.name], params: given };
  const rows = Math.min(whole.values.length, MOST_FITTED_ROWS);
  const column =
    rows < whole.values.length
      ? takeColumn(whole, new RandomState(0).permutation(whole.values.length).slice(0, rows))
      : whole;
  const { output } = await fitSteps(
    [{ ...step, params: resolveParams(stepOfType(type), given ?? {}, [], []), setting: [] }],
    { table: { rows, columns: [column] }, y: new Float64Array(rows), classes: [] },
    stepContext(NO_CODE, ONE_THREAD),
  );
  return previewOf(step, column, output.table.columns);
}
