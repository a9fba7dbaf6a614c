export const PIPELINE_SUFFIX = '.mlpipe.json';

/** The folder, beside a pipeline file, that holds its runs. */
export const STORE_FOLDER = '.mlpipe';

/** How the name of a table ends. package.json repeats this in its menus' conditions. */
const TABLE_ENDING = /\.([ct]sv(\.gz)?|xls[xm]|parquet|jsonl|ndjson)$/i;

export const isTableName = (name: string): boolean => TABLE_ENDING.test(name);

export const isWorkbookName = (name: string): boolean => /\.xls[xm]$/i.test(name);

/** Whether an editor can open the file at a line. The rows of a workbook or a Parquet file must be shown instead. */
export const hasLines = (name: string): boolean => !isWorkbookName(name) && !/\.parquet$/i.test(name);

/** A file's name without its folder or its ending: `sales` for `data/sales.csv.gz`. */
export function tableStem(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return name.replace(/(?<=.)\.[^.]*(\.gz)?$/i, '');
}
