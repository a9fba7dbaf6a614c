import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../base/errors';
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
  const cannotWrite = (error: unknown): never => {
    const { code } = error as NodeJS.ErrnoException;
    const reason =
      code === 'ENOENT'
        ? 'Its folder does not exist; create it, or choose another'
        : `It cannot be written (${code ?? messageOf(error)}); choose another`;
    throw code === 'ENOSPC' ? error : new InputError(`${reason} place for the predictions.`, { file: output });
  };
  const existing = await stat(output, { bigint: true }).catch(() => undefined);
  if (existing?.isDirectory())
    throw new InputError('This is a folder; give a file name for the predictions.', { file: output });
  for (const [path, role] of [[input, 'the data being predicted'], ...predictor.sources]) {
    const other = await stat(path, { bigint: true }).catch(() => undefined);
    // Device and inode see through links and letter case.
    const isSame =
      resolve(path) === resolve(output) || (existing?.ino && existing.ino === other?.ino && existing.dev === other.dev);
    if (existing && isSame)
      throw new InputError(
        `This file is ${role}, which is never overwritten; choose another name for the predictions.`,
        { file: output },
      );
  }

  // A device or a pipe, such as /dev/stdout, cannot be replaced and is written as it is.
  const isDevice = existing !== undefined && !existing.isFile();
  const final = existing && !isDevice ? await realpath(output) : output;
  const draft = isDevice ? final : join(dirname(final), `.${basename(final).slice(0, 100)}.${randomUUID()}.tmp`);
  const file = await open(draft, 'w').catch(cannotWrite);
  try {
    const sink = csvSink(predictor, (text) => file.writeFile(text), /\.tsv$/i.test(output) ? '\t' : ',');
    const summary = await predictFile(predictor, input, sink, options).finally(() => file.close());
    if (!isDevice) await rename(draft, final).catch(cannotWrite);
    return summary;
  } finally {
    if (!isDevice) await rm(draft, { force: true });
  }
}
