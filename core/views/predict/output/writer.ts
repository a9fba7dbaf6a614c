import type { PackedCells } from '../../../table/cells/packed-cells';
import type { RowPredictions } from '../session';

/** One output format. Each call returns the next bytes of the file. */
export interface TableWriter {
  start(): Uint8Array | string;
  rows(cells: PackedCells, predictions: RowPredictions): Uint8Array | string | Promise<Uint8Array>;
  end(): Uint8Array | string;
}
