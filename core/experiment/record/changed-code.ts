import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { quote } from '../../foundation/base/text';
import { resolveWritten } from '../../foundation/base/written-path';
import type { CustomState } from '../../learn/steps/custom/custom';
import { codeChecksum, readUserCode } from '../../learn/steps/custom/imports';
import { traitsOfStep } from '../../learn/steps/registry';
import { info, warning } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import { unlessItFails } from '../../foundation/base/errors';
import { estimatorsOf, type Run, type TrainedModel } from './run';

export interface ChangedCode {
  /** From the pipeline's folder. */
  readonly path: string;
  /** A model holds the text of a step's own module, but loads what that imports from the disk. */
  readonly isImported: boolean;
  /** False for a run that kept no checksums, where only the file's date tells. */
  readonly isCertain: boolean;
}

/** The files of a model's `Custom` steps that have changed or gone since it was trained. */
export function changedCode(trained: TrainedModel, { source, record }: Pick<Run, 'source' | 'record'>): ChangedCode[] {
  const folder = dirname(source.path);
  const changed = new Map<string, ChangedCode>();
  const compare = (path: string, checksum: string, isImported: boolean): void => {
    if (currentChecksum(resolveWritten(folder, path)) !== checksum)
      changed.set(path, { path, isImported, isCertain: true });
  };
  for (const step of estimatorsOf(trained).flatMap(({ steps }) => steps)) {
    if (!traitsOfStep(step).runsUserCode || !step.state) continue;
    const { module, source: text, imports } = step.state as CustomState;
    compare(module, codeChecksum(text), false);
    if (imports) for (const { path, checksum } of imports) compare(path, checksum, true);
    else {
      for (const path of [...readUserCode(folder, module).sources.keys()].slice(1)) {
        if (statSync(resolveWritten(folder, path)).mtimeMs > Date.parse(record.created))
          changed.set(path, { path, isImported: true, isCertain: false });
      }
    }
  }
  return [...changed.values()];
}

export function noteOnChangedCode({ path, isImported, isCertain }: ChangedCode): ReadNote {
  if (!isImported) {
    const message = `${quote(path)} has changed or gone since the run. The model uses the version that it was trained with; run the pipeline again to use a newer one.`;
    return info('changed-code', message);
  }
  const change = isCertain ? 'has changed' : 'has been saved';
  const message = `${quote(path)}, which a Custom step imports, ${change} since the run, so these may not be the predictions of the model that was tested; restore it, or run the pipeline again.`;
  return warning('changed-code', message);
}

const currentChecksum = (file: string) => unlessItFails(() => codeChecksum(readFileSync(file, 'utf8')));
