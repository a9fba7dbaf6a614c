import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { loadModel, runPipeline } from '../../../core/hosts/api';
import { fileOf, folder } from '../data/files';

export const store = join(folder, 'store');
let outputs = 0;

export const toCsv = (rows) => Papa.unparse(rows, { newline: '\n' });
export const readCsv = (path) => Papa.parse(readFileSync(path, 'utf8'), { header: true, skipEmptyLines: true });

/** Trains on objects, and loads the first model back from the store. */
export async function train(rows, { data, ...pipeline }, content = toCsv(rows)) {
  const path = fileOf(content);
  const file = fileOf(JSON.stringify({ data: { path, ...data }, cv: false, ...pipeline }), `${++outputs}.mlpipe.json`);
  const { record } = await runPipeline(file, { store });
  return { model: await loadModel(record.id, { store, model: record.models[0].name }), record, path };
}

export async function predictCsv(model, content, options?) {
  const output = join(folder, `out-${++outputs}.csv`);
  const summary = await model.predictFile(fileOf(content), output, options);
  const { data, meta } = readCsv(output);
  return { ...summary, data, header: meta.fields, predictions: data.map((row) => row.prediction) };
}

/** y is exactly 2x + 10 in the north and 2x elsewhere. */
export const LINE = Array.from({ length: 60 }, (_, x) => {
  const side = ['north', 'south', 'east'][x % 3];
  return { id: `r${x}`, x, side, note: `n${x % 2}`, y: 2 * x + (side === 'north' ? 10 : 0) };
});

export const LINEAR = {
  data: { target: 'y', id: 'id' },
  steps: [{ type: 'DropColumns', columns: ['note'] }, { type: 'OneHotEncoder' }],
  models: [{ type: 'LinearRegression' }],
};

export const near = (numbers) =>
  numbers.map((value) => (value === '' || value === null ? null : Number(Number(value).toFixed(6)) + 0));
