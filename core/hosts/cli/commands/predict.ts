import { formatScore, METRICS, type MetricName } from '../../../foundation/base/metrics';
import { countOf, formatCount } from '../../../foundation/base/text';
import { csvSink, predictToCsv } from '../../../views/predict/csv-output';
import { asObjects, type RowPrediction } from '../../../views/predict/objects';
import { predictFile, type PredictionSink } from '../../../views/predict/predict-file';
import { loadPredictor, type Predictor } from '../../../views/predict/predictor';
import type { PredictionSummary } from '../../../views/predict/session';
import { findRun } from '../../../experiment/store/find';
import { openRun } from '../../../experiment/store/open';
import { EXIT, threadsOf, type Command } from '../command';
import { CSV_FLAGS, csvOptionsOf, formatNotes, throwWithFlagNames } from '../csv-flags';
import { formatTable, printJson, shortPath, tell } from '../output';

export const predictCommand: Command = {
  name: 'predict',
  operands: 'RUN DATA',
  summary: 'Predict on new data with a saved model',
  flags: ['model', 'out', ...CSV_FLAGS],
  async run([run, data], flags, signal) {
    const { out, json } = flags;
    const options = { csv: csvOptionsOf(flags), threads: threadsOf(flags), signal };
    const predictor = await loadPredictor(await openRun(await findRun(run, flags)), flags.model, true);

    // Standard output holds one JSON value or the CSV, never both.
    const batches: RowPrediction[][] = [];
    const sink: PredictionSink = json
      ? { start() {}, write: (_, predictions) => void batches.push(asObjects(predictor, predictions)) }
      : csvSink(predictor, (text) => new Promise((written) => process.stdout.write(text, written)));
    const summary = await (
      out === undefined ? predictFile(predictor, data, sink, options) : predictToCsv(predictor, data, out, options)
    ).catch(throwWithFlagNames);

    if (json) printJson({ ...summary, ...(out === undefined ? { predictions: batches.flat() } : { out }) });
    tell(formatSummary(predictor, summary, out).join('\n'));
    return EXIT.done;
  },
};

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
      formatScore(result.test[name]),
    ]);
    lines.push(
      '',
      `Scores on ${countOf(scores.rows, 'row')} with a known target${scale}:`,
      ...formatTable([['Metric', 'This file', 'Test rows'], ...table]),
    );
  }
  return notes.length > 0 ? [...lines, '', ...formatNotes(notes)] : lines;
}
