import { formatScore, METRICS, type MetricName } from '../../../learn/evaluation/metrics/registry';
import { InputError } from '../../../foundation/base/errors';
import { countOf, formatCount } from '../../../foundation/base/text';
import { intervalLevel, withIntervals } from '../../../views/explain/intervals';
import { csvSink, predictToFile, type Submission } from '../../../views/predict/output';
import { asObjects, type RowPrediction } from '../../../views/predict/objects';
import { predictFile, type PredictionSink } from '../../../views/predict/predict-file';
import { loadPredictor, type Predictor } from '../../../views/predict/predictor';
import type { PredictionSummary } from '../../../views/predict/session';
import { hasTestRows, heldOutScores } from '../../../experiment/record/record';
import { findRun } from '../../../experiment/store/find';
import { openRun } from '../../../experiment/store/open';
import { threadsOf, type Command, type Flags } from '../command';
import { CSV_FLAGS, csvOptionsOf, formatNotes, throwWithFlagNames } from '../csv-flags';
import { formatTable, printJson, shortPath, tell, writeOut } from '../output';

export const predictCommand: Command = {
  name: 'predict',
  operands: 'RUN DATA',
  summary: 'Predict on new data with a saved model',
  flags: ['model', 'out', 'interval', 'submission', 'id', 'probability', ...CSV_FLAGS],
  async run([run, data], flags, signal) {
    const { out, json } = flags;
    const submission = submissionOf(flags);
    const options = { csv: csvOptionsOf(flags), sheet: flags.sheet, submission, threads: threadsOf(flags), signal };
    const level = flags.interval === undefined ? undefined : intervalLevel(flags.interval);
    const saved = await openRun(await findRun(run, flags));
    const plain = await loadPredictor(saved, flags.model, true);
    const { predictor, notes } =
      level === undefined ? { predictor: plain, notes: [] } : await withIntervals(plain, saved, level, { signal });

    // Standard output holds one JSON value or the CSV, never both.
    const batches: RowPrediction[][] = [];
    const sink: PredictionSink = json
      ? { start() {}, write: (_, predictions) => void batches.push(asObjects(predictor, predictions)) }
      : csvSink(predictor, (text) => new Promise<void>((written) => writeOut(text, written)), submission);
    const predicted = await (
      out === undefined ? predictFile(predictor, data, sink, options) : predictToFile(predictor, data, out, options)
    ).catch(throwWithFlagNames);
    const summary = { ...predicted, notes: [...predicted.notes, ...notes] };

    if (json) printJson({ ...summary, ...(out === undefined ? { predictions: batches.flat() } : { out }) });
    tell(formatSummary(predictor, summary, out).join('\n'));
  },
};

function submissionOf({ submission, id, probability, interval, json, out }: Flags): Submission | undefined {
  if (!submission) {
    if (id === undefined && !probability) return undefined;
    throw new InputError(`--${probability ? 'probability' : 'id'} shapes a submission; add --submission.`);
  }
  if (interval !== undefined) throw new InputError('A submission has no place for an interval; remove --interval.');
  if (json && out === undefined) throw new InputError('With --json, a submission needs a file; add --out FILE.');
  return { id, probability };
}

function formatSummary(
  { record, result }: Predictor,
  { rows, predicted, scores, notes }: PredictionSummary,
  out?: string,
): string[] {
  const count = predicted === rows ? countOf(rows, 'row') : `${formatCount(predicted)} of ${countOf(rows, 'row')}`;
  const threshold = result.threshold === undefined ? '' : ` at threshold ${result.threshold}`;
  const lines = [
    `Predicted ${count} with ${result.name}${threshold}${out === undefined ? '' : `, into ${shortPath(out)}`}.`,
  ];
  if (scores) {
    const scale = record.target_transform ? `, on the ${record.target_transform} scale` : '';
    const table = (Object.keys(scores.metrics) as MetricName[]).map((name) => [
      METRICS[name].label,
      formatScore(scores.metrics[name]),
      formatScore(heldOutScores(result)[name]),
    ]);
    lines.push(
      '',
      `Scores on ${countOf(scores.rows, 'row')} with a known target${scale}:`,
      ...formatTable([['Metric', 'This file', hasTestRows(record) ? 'Test rows' : 'Out of fold'], ...table]),
    );
  }
  return notes.length > 0 ? [...lines, '', ...formatNotes(notes)] : lines;
}
