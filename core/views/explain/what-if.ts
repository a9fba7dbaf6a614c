// One row as a form that can be edited, and what the model makes of it.
import type { Run } from '../../experiment/record/run';
import { ignoreMistake } from '../../foundation/base/errors';
import { indexRange } from '../../foundation/numeric/random';
import { findColumn, isCoded, type ColumnType, type Table } from '../../table/table';
import type { Explainer } from './explainer';
import { boundsAt } from './intervals';
import { cellAt, columnOfCells, type Cell } from './made-up-rows';
import type { Access } from './access';
import type { Contributions } from './shapley/contributions';
import type { Scale } from './subject';

/** A column that the model uses, with its value in one row and what the training rows held. */
export interface Field {
  readonly name: string;
  readonly type: ColumnType;
  readonly value: Cell;
  readonly min?: number;
  readonly max?: number;
  readonly isWhole?: boolean;
  /** Absent where there are too many to choose from. */
  readonly levels?: readonly string[];
}

export interface WhatIf {
  readonly scale: Scale;
  /** The class, after any threshold. Absent for a regression. */
  readonly predicted?: number;
  /** The probability above which the positive class is predicted, where the model has its own. */
  readonly threshold?: number;
  /** One for each class, or the one value. */
  readonly outputs: readonly number[];
}

export interface RowContributions extends Omit<Contributions, 'rows'> {
  readonly value: number;
  /** One for each field. */
  readonly contributions: readonly number[];
  /** For a regression that was cross-validated, the range that holds `RANGE_LEVEL` of true values. */
  readonly range?: readonly [low: number, high: number];
}

export interface OfCells {
  /** One for each field. */
  readonly cells: readonly Cell[];
}

const MOST_LEVELS = 500;
const RANGE_LEVEL = 0.9;

export function fieldsOf({ predictor, subject }: Explainer, table: Table, row: number): Field[] {
  return predictor.used.map(({ name, type, min, max, levels }) => {
    const usual = findColumn(subject.sample.probes, name)!;
    return {
      name,
      type,
      min,
      max,
      value: cellAt(findColumn(table, name)!, row),
      isWhole: !isCoded(usual) && usual.values.every((value) => Number.isNaN(value) || Number.isInteger(value)),
      levels: levels && levels.length <= MOST_LEVELS ? levels : undefined,
    };
  });
}

function rowOf({ predictor }: Explainer, cells: readonly Cell[]): Table {
  return { rows: 1, columns: predictor.used.map((input, at) => columnOfCells(input, [cells[at] ?? null])) };
}

export async function whatIf(explainer: Explainer, { cells }: OfCells): Promise<WhatIf> {
  const { threshold } = explainer.predictor.result;
  return { ...(await explainer.predictOne(rowOf(explainer, cells))), threshold };
}

export async function contributionsOfCells(
  explainer: Explainer,
  { cells, k, raw }: OfCells & { readonly k: number; readonly raw: boolean },
  run: Run,
  access: Access,
): Promise<RowContributions> {
  const row = rowOf(explainer, cells);
  const { task, validation } = run.record;
  const [{ rows, ...shared }, bounds] = await Promise.all([
    explainer.contributions(row, indexRange(1), { k, raw }),
    task === 'regression' && validation && !raw
      ? explainer
          .calibration(run, access)
          .then((calibration) => boundsAt(calibration, RANGE_LEVEL))
          .catch(ignoreMistake)
      : undefined,
  ]);
  const [{ value, contributions }] = rows;
  const byName = new Map(explainer.columns.map((name, at) => [name, contributions[at]]));
  const ends = bounds?.(row, Float64Array.of(value));
  return {
    ...shared,
    value,
    contributions: row.columns.map(({ name }) => byName.get(name)!),
    range: ends && [ends.low[0], ends.high[0]],
  };
}
