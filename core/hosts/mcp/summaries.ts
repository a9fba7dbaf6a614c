// What an agent is told. It pays for every word, so records are cut down and numbers rounded.
import {
  allModels,
  cvOf,
  type Finding,
  heldOutName,
  heldOutScores,
  type ModelResult,
  type RunRecord,
} from '../../experiment/record/record';
import type { ReadNote } from '../../table/source';

const DIGITS = 5;
const MOST_NOTES = 10;

/** JSON with short numbers. What stands under a key named `edits` is to be sent back, and stays exact. */
export function shortened(value: unknown): unknown {
  if (typeof value === 'number')
    return Math.abs(value) >= 10 ** DIGITS ? Math.round(value) : +value.toPrecision(DIGITS);
  if (Array.isArray(value)) return value.map(shortened);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, key === 'edits' ? inner : shortened(inner)]),
  );
}

export function summariseRun(record: RunRecord): object {
  const { id, status, task, classes, positive, target_transform, rows, validation, best, incomplete, data } = record;
  return {
    run: id,
    status,
    task,
    target: data.target,
    ...(classes.length > 0 && { classes: classes.length > 20 ? classes.length : classes, positive }),
    scored_on_scale: target_transform,
    rows,
    validation,
    chosen_by: record.metrics[0],
    best,
    incomplete,
    advice: record.advice.map(summariseFinding),
    models: allModels(record).map((model) => summariseModel(model, record)),
    left_out_columns: data.left_out_columns,
    reading_notes: summariseNotes(data.notes.filter(({ level }) => level === 'warning')),
  };
}

function summariseModel(model: ModelResult, record: RunRecord): object {
  const { metrics, best } = record;
  const heldOut = heldOutScores(model);
  const { name, type, status, error, warnings, best_params, threshold } = model;
  if (status !== 'ok') return { name, type, status, error };
  const shown = name === best || model.baseline ? metrics : metrics.slice(0, 1);
  const scores = cvOf(model);
  return {
    name,
    type,
    cv: Object.fromEntries(
      shown.map((metric) => [metric, scores[metric] && { mean: scores[metric].mean, std: scores[metric].std }]),
    ),
    [heldOutName(record)]: Object.fromEntries(shown.map((metric) => [metric, heldOut[metric]])),
    ...(Object.keys(best_params).length > 0 && { best_params }),
    ...(model.repeats && { baseline: model.repeats.description }),
    ...(name === best && { threshold }),
    ...(warnings.length > 0 && { warnings }),
  };
}

function summariseFinding({ code, severity, title, message, explanation, columns, handled, fixes }: Finding): object {
  return {
    code,
    severity: handled ? 'handled' : severity,
    title,
    message,
    ...(severity === 'warning' && !handled && { explanation }),
    ...(columns.length > 0 && { columns }),
    ...(fixes.length > 0 && { fixes }),
  };
}

/** What must be borne in mind whenever the run is used. */
export function summariseWarnings({ advice }: RunRecord): string[] {
  return advice.filter(({ severity, handled }) => severity === 'warning' && !handled).map(({ title }) => title);
}

export function summariseNotes(notes: readonly Pick<ReadNote, 'message'>[]): string[] {
  const more = notes.length - MOST_NOTES;
  return [...notes.slice(0, MOST_NOTES).map(({ message }) => message), ...(more > 0 ? [`And ${more} more.`] : [])];
}
