import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';

export const EXIT = { done: 0, fault: 1, mistake: 2 } as const;

export const FLAGS = {
  target: { value: 'COLUMN', help: 'The column to predict' },
  task: { value: 'TASK', help: 'classification or regression; inferred when absent' },
  positive: { value: 'LABEL', help: 'Of two classes, the one to find' },
  thorough: { help: 'Search more widely, and on more rows' },
  model: { value: 'NAME', help: 'The model to use' },
  fresh: { help: 'Fit everything again, reusing nothing from earlier runs' },
  details: { help: 'Also print how the verdict was reached, the blend’s weights and what was handled' },
  group: { value: 'COLUMN', help: 'Test on groups, such as patients, that the model has not seen' },
  order: { value: 'COLUMN', help: 'Test on the latest rows by this date or number; with --group, those of new groups' },
  'then-by': { value: 'COLUMN', help: 'The month or quarter, where --order names a year' },
  'file-order': { help: 'Test on the last rows of the file, whose order is the time order' },
  class: { value: 'LABEL', help: 'The class whose probability is explained' },
  raw: { help: 'Explain the model’s own score, such as log-odds, where that is exact' },
  interval: { value: 'LEVEL', help: 'Add a range that holds this share of true values, such as 0.9' },
  sheet: { value: 'NAME', help: 'The sheet of DATA, when it is a workbook' },
  submission: { help: 'Write only the ID column and the prediction, as competitions ask' },
  shuffle: { help: 'Test on shuffled rows, even where they come in groups or in time order' },
  probability: { help: 'In a submission, give probabilities in place of the class' },
  id: { value: 'COLUMN', help: 'The ID column of a submission; default: data.id' },
  keep: { value: 'N', help: 'How many of each pipeline’s latest runs to keep; default: 1' },
  yes: { help: 'Delete what is listed; without it, nothing is deleted' },
  'allow-custom': { help: 'Let agents run Custom steps, which are JavaScript' },
  to: { value: 'FORMAT', help: 'The format: python, html or onnx' },
  out: { value: 'FILE', help: 'Where to write the result' },
  delimiter: { value: 'CHARACTER', help: 'What separates the cells of DATA' },
  encoding: { value: 'NAME', help: 'The text encoding of DATA, such as windows-1252' },
  header: { value: 'true|false', help: 'Whether DATA starts with column names' },
  'header-rows': { value: 'N', help: 'How many rows of DATA are joined into the column names' },
  'keep-rows': { value: 'true|false', help: 'Whether to read the totals and footnotes of DATA as rows' },
  'skip-rows': { value: 'N', help: 'How many lines of DATA lie above the table' },
  decimal: { value: '.|,', help: 'The decimal mark in DATA' },
  'date-order': { value: 'dmy|mdy|ymd', help: 'The order of day, month and year in DATA' },
  missing: { value: 'WORD,WORD', help: 'The words that mean a missing value in DATA' },
  json: { help: 'Print one JSON value; progress goes to standard error' },
  store: { value: 'DIR', help: 'The folder that holds runs' },
  'no-save': { help: 'Do not save the run' },
  threads: { value: 'N', help: 'How many threads to use; default: one for each core' },
} as const;

export type FlagName = keyof typeof FLAGS;
export type Flags = { readonly [Name in FlagName]?: (typeof FLAGS)[Name] extends { value: string } ? string : boolean };

export interface Command {
  readonly name: string;
  /** Its arguments, such as `RUN DATA`. A last one with `…` may be repeated, and one in brackets left out. */
  readonly operands: string;
  readonly summary: string;
  /** Its own flags. Those that every command takes need not be listed. */
  readonly flags: readonly FlagName[];
  /** Returns the exit status, or nothing for success. `signal` aborts on Ctrl+C. */
  run(operands: readonly string[], flags: Flags, signal: AbortSignal): Promise<number | void>;
}

export function threadsOf({ threads }: Flags): number | undefined {
  if (threads === undefined) return undefined;
  if (/^[1-9]\d{0,2}$/.test(threads)) return Number(threads);
  throw new InputError(`--threads takes a whole number from 1 to 999, not ${quote(threads)}.`);
}

export function requireFlag(flags: Flags, name: 'target' | 'to' | 'out'): string {
  const value = flags[name];
  if (value !== undefined) return value;
  throw new InputError(`${FLAGS[name].help.split(':')[0]} is not given; add --${name} ${FLAGS[name].value}.`);
}
