/** Sizes past which mlpipe refuses, before it allocates anything. The manual's limits page lists them. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 30,
  /** A workbook's shared texts, which are held in memory whole. */
  workbookTextBytes: 512 * 2 ** 20,
  columns: 20_000,
  /** Columns after encoding. */
  encodedColumns: 50_000,
  /** Rows times columns, as read or after encoding. */
  cells: 1_000_000_000,
  classes: 1_000,
  /** Candidates in one model's search. */
  candidates: 100_000,
  /** Folds times repeats. */
  folds: 10_000,
  pipelineBytes: 4 * 2 ** 20,
  jsonDepth: 64,
} as const;
