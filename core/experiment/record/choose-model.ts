import { InputError } from '../../foundation/base/errors';
import { quote, quoteList, suggest } from '../../foundation/base/text';
import { allModels, type ModelResult, type RunRecord } from './record';

/** The finished model of that name, or else the run's winner. */
export function chooseModel(record: RunRecord, name?: string): ModelResult {
  const wanted = name ?? record.best;
  const finished = record.models.filter(({ status }) => status === 'ok');
  const names = finished.map((model) => model.name);
  if (finished.length === 0) throw new InputError(`No model finished in run ${record.id}; run its pipeline again.`);
  if (wanted === null) {
    if (finished.length === 1) return finished[0];
    throw new InputError(
      `Run ${record.id} has no winner, since it was not cross-validated; name a model: ${quoteList(names, 12)}.`,
    );
  }
  const model = allModels(record).find((candidate) => candidate.name === wanted);
  if (!model) throw new InputError(`Run ${record.id} has no model named ${quote(wanted)}; ${suggest(wanted, names)}`);
  if (model.status !== 'ok')
    throw new InputError(
      `The model ${quote(wanted)} did not finish in run ${record.id}; choose from ${quoteList(names, 12)}.`,
    );
  return model;
}

/** Refuses the baseline that repeats earlier values, of which there is nothing to predict with or to export. */
export function requireFitted(model: ModelResult): ModelResult {
  if (!model.repeats) return model;
  throw new InputError(`${quote(model.name)} is only there for comparison; choose one of the pipeline’s models.`);
}
