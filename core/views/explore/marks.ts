import { quote } from '../../foundation/base/text';
import { profileColumn } from '../../table/profile';
import { cellText, isCoded, type Column } from '../../table/table';
import { roleOf } from '../../experiment/guide/column-roles';

/** The 19 to 1 of `NearZeroVariance`. */
const NEARLY_ALL = 0.95;

const ROLE_LABELS = { empty: 'empty', constant: 'constant', id: 'ID-like' };

/** A warning that a column may be a poor feature. */
export interface Mark {
  readonly label: string;
  readonly reason: string;
}

export function markOf(column: Column): Mark | undefined {
  const role = roleOf(column);
  if (role)
    return {
      label: ROLE_LABELS[role.role],
      reason: `This column ${role.reason}, so a model can learn little from it.`,
    };

  const cells = isCoded(column) ? column.codes : column.values;
  const { missing, distinct } = profileColumn(column);
  const shareOf = (count: number) => `${Math.floor((1000 * count) / cells.length) / 10}%`;
  if (missing >= NEARLY_ALL * cells.length) {
    return { label: 'nearly empty', reason: `This column is missing in ${shareOf(missing)} of the rows.` };
  }
  // So many different values leave no room for one that fills nearly all the rows.
  if (distinct > (1 - NEARLY_ALL) * cells.length + 2) return undefined;
  const { row, count } = majorityOf(cells);
  if (count < NEARLY_ALL * cells.length) return undefined;
  const reason = `This column is ${quote(cellText(column, row)!)} in ${shareOf(count)} of the rows, so it helps only if the few others matter.`;
  return { label: 'near-constant', reason };
}

/** Boyer and Moore's vote: if one value fills over half of the cells, it is this row's. It needs no table of counts. */
function majorityOf(cells: Float64Array | Int32Array): { row: number; count: number } {
  let leader = 0;
  let lead = 0;
  for (let row = 0; row < cells.length; row++) {
    if (lead === 0) leader = row;
    lead += row === leader || cells[row] === cells[leader] ? 1 : -1;
  }
  let count = 0;
  for (let row = 0; row < cells.length; row++) if (cells[row] === cells[leader]) count++;
  return { row: leader, count };
}
