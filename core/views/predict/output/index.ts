import { extname } from 'node:path';
import { writeOutput } from '../../../experiment/store/output-file';
import { InputError } from '../../../foundation/base/errors';
import { openBatches } from '../../../table/read';
import type { Batches } from '../../../table/reader';
import { predictFile, type PredictFileOptions, type PredictionSink } from '../predict-file';
import type { Predictor } from '../predictor';
import type { PredictionSummary } from '../session';
import { outputColumns, type OutputColumns, type Submission } from './columns';
import { withTypes } from './column-types';
import { csvWriter, jsonLinesWriter } from './text-writers';
import type { TableWriter } from './writer';

export type { Submission };

export interface OutputOptions extends PredictFileOptions {
  readonly submission?: Submission;
}

const TYPED_ENDINGS = ['.xlsx', '.parquet', '.jsonl', '.ndjson'];

type Write = (bytes: Uint8Array | string) => Promise<unknown>;
type WriterMaker = (columns: OutputColumns, input: Batches) => TableWriter | Promise<TableWriter>;

/** Predicts `input` into the file `output`, which appears whole or not at all, in the format that its name ends with. */
export async function predictToFile(
  predictor: Predictor,
  input: string,
  output: string,
  options: OutputOptions = {},
): Promise<PredictionSummary> {
  const ending = extname(output).toLowerCase();
  if (ending === '.xls' || ending === '.xlsm')
    throw new InputError('Workbooks are written as .xlsx; give the file that ending.', { file: output });
  const makeWriter: WriterMaker = async (columns, opened) => {
    if (!TYPED_ENDINGS.includes(ending)) return csvWriter(columns, ending === '.tsv' ? '\t' : ',');
    const { csv, sheet, signal } = options;
    if (ending === '.parquet' && opened.describe().format.kind === 'parquet') {
      const { parquetCopier } = await import('./parquet-copier');
      const { types, like } = predictor;
      const copier = await parquetCopier(input, { types, like }, columns, options.submission !== undefined);
      if (copier) return copier;
    }
    const reopen = () => openBatches(input, { csv, sheet, signal, types: new Map(), like: predictor.like });
    // A cell of a CSV file is a number only if its whole column is, and Parquet gives every column one type.
    const needsTypes = ending === '.parquet' || !opened.describe().format.kind;
    const typed = needsTypes ? { ...columns, copied: await withTypes(columns.copied, reopen) } : columns;
    if (ending === '.xlsx') return (await import('./workbook-writer')).workbookWriter(typed, output);
    return ending === '.parquet' ? (await import('./parquet-writer')).parquetWriter(typed) : jsonLinesWriter(typed);
  };
  return writeOutput(output, [[input, 'the data being predicted'], ...predictor.sources], (file) => {
    const sink = sinkOf(predictor, makeWriter, (bytes) => file.writeFile(bytes), options.submission);
    return predictFile(predictor, input, sink, options);
  });
}

export function csvSink(predictor: Predictor, write: Write, submission?: Submission): PredictionSink {
  return sinkOf(predictor, (columns) => csvWriter(columns, ','), write, submission);
}

function sinkOf(predictor: Predictor, makeWriter: WriterMaker, write: Write, submission?: Submission): PredictionSink {
  let writer: TableWriter;
  return {
    async start(input) {
      writer = await makeWriter(outputColumns(predictor, input, submission), input);
      await write(writer.start());
    },
    write: async (cells, predictions) => void (await write(await writer.rows(cells, predictions))),
    end: async () => void (await write(writer.end())),
  };
}
