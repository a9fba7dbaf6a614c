import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { codeOf, InputError } from '../../foundation/base/errors';
import { STORE_FOLDER } from '../../foundation/base/file-names';
import { quote } from '../../foundation/base/text';
import type { RunRef } from '../record/run';
import { isLink, StoreFolder } from './store-folder';

export const FORMAT_VERSION = 1;

export const STORE_ENTRIES = {
  runs: 'runs',
  cache: 'cache',
  drafts: '.unfinished-runs',
  lastSaved: '.last-saved',
  gitignore: '.gitignore',
} as const;

/** The files of one run. A model's number is its place in `allModels`. */
export const RUN_FILES = {
  record: 'run.json',
  origin: 'origin.json',
  snapshot: 'pipeline.mlpipe.json',
  expanded: 'expanded.mlpipe.json',
  resolved: 'pipeline.bin',
  label: 'label.json',
  rows: 'rows.bin',
  checksums: 'checksums.json',
  /** In a draft that is complete and could not be moved. */
  wholeMark: '.whole',
  /** In the draft of a run under way, once its finished models can be opened. It names the process at work. */
  writer: '.writer',
  predictions: (model: number) => `predictions-${model}.bin`,
  trained: (model: number) => `model-${model}.bin`,
  finalFit: (model: number) => `final-${model}.bin`,
  finalNote: (model: number) => `final-${model}.json`,
} as const;

export function isRunFile(name: string): boolean {
  const model = Number(/\d+/.exec(name)?.[0]);
  return Object.values(RUN_FILES).some((file) => name === (typeof file === 'string' ? file : file(model)));
}

/** Where the pipeline file was, from the store, so that a project can be moved. */
export interface Origin {
  readonly pipeline: string;
}

export function originOf(store: string, pipelinePath: string): Origin {
  return { pipeline: relative(store, pipelinePath).replaceAll(sep, '/') };
}

export function defaultStore(pipelinePath: string): string {
  return join(dirname(pipelinePath), STORE_FOLDER);
}

/** A user may keep `.mlpipe` on another disk through a link. One that leads among other files is not theirs. */
export function storeFolder(store: string): StoreFolder {
  if (basename(store) === STORE_FOLDER && isLink(store) && existsSync(store)) {
    const names = readdirSync(store);
    const isStore = names.includes(STORE_ENTRIES.lastSaved) || names.includes(STORE_ENTRIES.drafts);
    if (names.length > 0 && !isStore) {
      const reason = 'This is a link to a folder that holds other files; delete it, or point it at an empty folder.';
      throw new InputError(reason, { file: store });
    }
  }
  return StoreFolder.at(store);
}

export const runsFolder = (store: string): StoreFolder => storeFolder(store).folder(STORE_ENTRIES.runs);
export const cacheFolder = (store: string): StoreFolder => storeFolder(store).folder(STORE_ENTRIES.cache);
export const draftsFolder = (store: string): StoreFolder => storeFolder(store).folder(STORE_ENTRIES.drafts);

export function runFolder({ store, id, isLoose }: RunRef): StoreFolder {
  if (isLoose) return StoreFolder.at(join(store, id));
  if (/^\.|[/\\]|^$/.test(id))
    throw new InputError(`${quote(id)} is not a run's id; choose one from the list of runs.`);
  return runsFolder(store).folder(id);
}

/** Makes the store if need be. The folder of drafts is only ever ours, so a link in its place is removed. */
export async function makeStore(store: string): Promise<void> {
  const top = storeFolder(store);
  await top.make();
  if (top.look(STORE_ENTRIES.drafts)?.isSymbolicLink()) await top.remove(STORE_ENTRIES.drafts);
  await top.folder(STORE_ENTRIES.drafts).make();
  // Only the usual store: one named with `--store` may be a folder that holds other things.
  if (basename(store) === STORE_FOLDER && !top.look(STORE_ENTRIES.gitignore))
    await top.create(STORE_ENTRIES.gitignore, '*\n', { flush: false }).catch(async (error: unknown) => {
      // Half a file would stop the next save from writing a whole one.
      if (codeOf(error) !== 'EEXIST') await top.remove(STORE_ENTRIES.gitignore);
    });
}
