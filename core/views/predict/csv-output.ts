import { writeOutput } from '../../experiment/store/output-file';
import { CsvText } from './csv-text';
import { predictFile, type PredictFileOptions, type PredictionSink } from './predict-file';
import type { Predictor } from './predictor';
import type { PredictionSummary } from './session';

/** Writes the input's cells, then `prediction`, then `probability_CLASS` for each class. */
export function csvSink(
  predictor: Predictor,
  write: (text: string | Buffer) => Promise<unknown>,
  delimiter = ',',
): PredictionSink {
  const { classes } = predictor.record;
  const csv = new CsvText(delimiter);
  const labels = classes.map((label) => csv.cell(label));
  const width = predictor.givesProbabilities ? classes.length : 0;
  return {
    async start(header) {
      const added = ['prediction', ...classes.slice(0, width).map((label) => `probability_${label}`)];
      const taken = new Set([...header, ...added]);
      // Scripts rely on our names, so an input column that has one gives way.
      const kept = header.map((name) => {
        if (!added.includes(name)) return name;
        while (taken.has(name)) name = `${name}_input`;
        return name;
      });
      await write(`${[...kept, ...added].map((name) => csv.cell(name)).join(delimiter)}\n`);
    },
    async write(cells, { values, probabilities }) {
      const endOf = (row: number): string => {
        if (Number.isNaN(values[row])) return `${delimiter.repeat(width)}\n`;
        let text = labels[values[row]] ?? String(values[row]);
        for (let k = 0; k < width; k++) text += delimiter + probabilities![row * width + k];
        return `${text}\n`;
      };
      await write(csv.rows(cells, endOf));
    },
  };
}

/** Predicts `input` into the file `output`, which appears whole or not at all. A `.tsv` name gets tabs. */
export async function predictToCsv(
  predictor: Predictor,
  input: string,
  output: string,
  options?: PredictFileOptions,
): Promise<PredictionSummary> {
  const delimiter = /\.tsv$/i.test(output) ? '\t' : ',';
  return writeOutput(output, [[input, 'the data being predicted'], ...predictor.sources], (file) => {
    const sink = csvSink(predictor, (text) => file.writeFile(text), delimiter);
    return predictFile(predictor, input, sink, options);
  });
}
