import { concatenate } from '../foundation/numeric/vectors';
import { asCoded, isCoded, MISSING_CODE, sortLabels, type Column } from './table';

/** The rows of one column, then those of another. Labels are matched by their text. */
export function stackColumns(top: Column, bottom: Column): Column {
  if (!isCoded(top) && !isCoded(bottom)) return { ...top, values: concatenate([top.values, bottom.values]) };
  const [upper, lower] = [asCoded(top), asCoded(bottom)];
  const levels = sortLabels([...new Set([...upper.levels, ...lower.levels])]);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recoded = ({ codes, levels: own }: typeof upper) => codes.map((code) => codeOf.get(own[code]) ?? MISSING_CODE);
  const codes = new Int32Array(upper.codes.length + lower.codes.length);
  codes.set(recoded(upper));
  codes.set(recoded(lower), upper.codes.length);
  return { ...upper, levels, codes };
}
