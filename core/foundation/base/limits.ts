/** Sizes past which mlpipe refuses, before it allocates anything. The manual's limits page lists them. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 30,
  /** A workbook's shared texts, which are held in memory whole. */
  workbookTextBytes: 512 * 2 ** 20,
  /** One row of a text file, with any line breaks inside its quotes. */
  lineBytes: 64 * 2 ** 20,
  /** Lists and objects within each other, on one line of JSON Lines. */
  lineDepth: 1_000,
  columns: 20_000,
  /** Columns after encoding. */
  encodedColumns: 50_000,
  /** Rows times columns, as read or after encoding. */
  cells: 1_000_000_000,
  /** The same, for a sheet or JSON Lines with a value in under 1% of them: a gap takes no room there, but does in memory. */
  nearlyEmptyCells: 100_000_000,
  /** Characters of the text that one formula joins, in one row and in all. */
  joinedText: 1_000_000,
  joinedColumn: 500_000_000,
  classes: 1_000,
  /** Candidates in one model's search. */
  candidates: 100_000,
  /** Folds times repeats. */
  folds: 10_000,
  pipelineBytes: 4 * 2 ** 20,
  jsonDepth: 64,
} as const;
