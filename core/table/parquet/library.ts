// What is used of hyparquet and flechette. The build makes this a bundle of its own, which is loaded with the first Parquet file.
import { bool, float64, int64, utf8 } from '@uwdata/flechette';

export const arrowTypes = { bool, float64, int64, utf8 };
export { Table as ArrowTable, tableFromIPC, tableToIPC, Type as ArrowType } from '@uwdata/flechette';
export { parquetMetadataAsync, parquetSchema } from 'hyparquet';
export { parquetHeader } from 'hyparquet/src/column.js';
export { convert } from 'hyparquet/src/convert.js';
export { decompressPage, readDataPage } from 'hyparquet/src/datapage.js';
export { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
export { readPlain } from 'hyparquet/src/plain.js';
export { decompressLz4, decompressLz4Raw, decompressZstd } from 'hyparquet-compressors';
