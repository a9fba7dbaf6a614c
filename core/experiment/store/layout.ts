import { dirname, join } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { STORE_FOLDER } from '../../foundation/base/file-names';
import { quote } from '../../foundation/base/text';
import type { RunRef } from '../record/run';

export const FORMAT_VERSION = 1;

/** The files of one run. A model's number is its place in `allModels`. */
export const RUN_FILES = {
  record: 'run.json',
  origin: 'origin.json',
  snapshot: 'pipeline.mlpipe.json',
  expanded: 'expanded.mlpipe.json',
  resolved: 'pipeline.bin',
  label: 'label.json',
  rows: 'rows.bin',
  predictions: (model: number) => `predictions-${model}.bin`,
  trained: (model: number) => `model-${model}.bin`,
  finalFit: (model: number) => `final-${model}.bin`,
  finalNote: (model: number) => `final-${model}.json`,
} as const;

/** Where the pipeline file was, from the store, so that a project can be moved. */
export interface Origin {
  readonly pipeline: string;
}

export function defaultStore(pipelinePath: string): string {
  return join(dirname(pipelinePath), STORE_FOLDER);
}

export function runsFolder(store: string): string {
  return join(store, 'runs');
}

export function cacheFolder(store: string): string {
  return join(store, 'cache');
}

export function runFolder({ store, id }: RunRef): string {
  if (/^\.|[/\\]|^$/.test(id)) throw new InputError(`${quote(id)} is not a run's id; "mlpipe runs" lists them.`);
  return join(runsFolder(store), id);
}
