import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { withPool } from '../../foundation/threads/pool';
import { DataGoneError, loadAllRows } from '../dataset/run-data';
import { resolveCandidates } from '../pipeline/candidates';
import { placeError } from '../pipeline/mistakes';
import { pathFrom } from '../pipeline/source';
import { changedCode } from '../record/changed-code';
import { chooseModel } from '../record/choose-model';
import type { FinalFit, FinalNote, Run, TrainedModel } from '../record/run';
import { profileInputs } from '../dataset/input-profile';
import { FIT_ONLY } from './routines';
import type { RunOptions } from './run';
import { distinctWarnings } from './warnings';
import { fitBytes, workloadOf } from './workload';

export type FinalizeOptions = Pick<RunOptions, 'model' | 'threads' | 'trusted' | 'signal' | 'readTable'>;

/**
 * Fits a run's model again on every labelled row. Nothing is chosen anew: the searched parameters, the threshold and a
 * combiner's weights stay as they were tested.
 */
export async function fitOnAllRows(run: Run, options: FinalizeOptions): Promise<{ note: FinalNote; fit: FinalFit }> {
  const { record, pipeline, source } = run;
  const { name } = chooseModel(record, options.model);
  if (name === record.baseline?.name)
    throw new InputError(`${quote(name)} is only there for comparison; finalize one of the pipeline’s models.`);
  const tested = await run.trained(name);
  requireSameCode(tested, run);

  return withPool(options, async (pool) => {
    const dataset = await loadAllRows(run, options);
    const workload = workloadOf(dataset, source, record.metrics, options.trusted ?? true);
    const begun = new Map<string, Promise<{ trained: TrainedModel; warnings: string[] }>>();
    const refit = async (model: string, old: TrainedModel): Promise<TrainedModel> => {
      if (old.members) {
        const members = old.members.map(async (member) => ({
          ...member,
          trained: await refit(member.name, member.trained),
        }));
        return { ...old, members: await Promise.all(members) };
      }
      const spec = pipeline.models.find((other) => other.name === model)!;
      const { params, steps } = resolveCandidates(spec)[chooseModel(record, model).best_index ?? 0];
      const order = { type: spec.type, params, steps };
      if (!begun.has(model)) begun.set(model, pool.run(FIT_ONLY, workload, order, { bytes: fitBytes(workload) }));
      return { ...old, ...(await begun.get(model)!).trained };
    };
    const trained = await refit(name, tested);

    const warnings = distinctWarnings((await Promise.all(begun.values())).flatMap((fitted) => fitted.warnings));
    // A run checks only its training rows for this.
    if (dataset.floor !== undefined && dataset.train.y.some((value) => value < 0))
      warnings.push(
        `The target is negative in a test row, yet no prediction will be; correct that row, or remove "non_negative" and run the pipeline again.`,
      );
    const { undersampled } = dataset.leftOutRows;
    const inputs = profileInputs(dataset.train);
    const rows = dataset.train.rows.length;
    const note = {
      model: name,
      rows,
      ...(undersampled > 0 && { undersampled }),
      created: new Date().toISOString(),
      warnings,
    };
    return { note, fit: { trained, inputs } };
  }).catch((error: unknown) => {
    if (error instanceof DataGoneError && error.why === 'changed')
      throw new InputError(
        'This file has changed since the run, so its scores would not describe the new fit; run the pipeline again, and finalize that run.',
        { file: pathFrom(source, error.file.stamp.path) },
      );
    throw placeError({ ...source, text: run.expandedText ?? source.text }, error);
  });
}

function requireSameCode(tested: TrainedModel, run: Run): void {
  const changed = changedCode(tested, run).find(({ isCertain }) => isCertain);
  if (!changed) return;
  throw new InputError(
    'This step’s code has changed or gone since the run; restore it, or run the pipeline again and finalize that run.',
    { file: pathFrom(run.source, changed.path) },
  );
}
