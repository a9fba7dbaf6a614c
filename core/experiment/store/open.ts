import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError, messageOf } from '../../foundation/base/errors';
import { METRIC_NAMES } from '../../foundation/base/metrics';
import { decodePlainData } from '../../foundation/base/plain-data';
import { quote } from '../../foundation/base/text';
import { requirePipeline } from '../pipeline/parse';
import type { Pipeline } from '../pipeline/pipeline';
import { chooseModel } from '../record/choose-model';
import { allModels, type RunRecord } from '../record/record';
import type { ModelPredictions, Run, RunRef, RunRows, TrainedModel } from '../record/run';
import { readLabel, type RunLabel } from './labels';
import { FORMAT_VERSION, RUN_FILES, runFolder, type Origin } from './layout';

/** What a list of runs needs; cheap to read. */
export interface RunHeading extends RunLabel {
  readonly ref: RunRef;
  readonly record: RunRecord;
  readonly pipelinePath: string;
}

export interface StoredRun extends Run, RunHeading {}

export async function readHeading(ref: RunRef): Promise<RunHeading> {
  if (!existsSync(runFolder(ref)))
    throw new InputError(`There is no run ${quote(ref.id)}; "mlpipe runs" lists the saved ones.`, { file: ref.store });
  const record = await readPart(ref, RUN_FILES.record, (bytes) => asRecord(JSON.parse(bytes.toString()), ref));
  const pipelinePath = await readPart(ref, RUN_FILES.origin, (bytes) =>
    resolve(ref.store, (JSON.parse(bytes.toString()) as Origin).pipeline),
  );
  return { ref, record, pipelinePath, ...(await readLabel(ref)) };
}

/** Models and predictions are read when they are asked for. */
export async function openRun(ref: RunRef): Promise<StoredRun> {
  const heading = await readHeading(ref);
  const { record } = heading;
  const readText = (name: string): Promise<string> => readPart(ref, name, String);
  const source = { path: heading.pipelinePath, text: await readText(RUN_FILES.snapshot) };
  const expandedText = existsSync(join(runFolder(ref), RUN_FILES.expanded))
    ? await readText(RUN_FILES.expanded)
    : undefined;
  const readData = async <T>(name: string): Promise<T> => (await readPart(ref, name, decodePlainData)) as T;
  const numberOf = (model: string): number => allModels(record).indexOf(chooseModel(record, model));

  let pipeline: Pipeline | undefined;
  let rows: Promise<RunRows> | undefined;
  return {
    ...heading,
    source,
    expandedText,
    get pipeline() {
      if (pipeline) return pipeline;
      const whole = requirePipeline({
        path: join(runFolder(ref), RUN_FILES.snapshot),
        text: expandedText ?? source.text,
      });
      return (pipeline = {
        ...whole,
        models: whole.models.filter(({ name }) => record.models.some((model) => model.name === name)),
      });
    },
    rows: () => (rows ??= readData<RunRows>(RUN_FILES.rows)),
    predictions: async (model) => readData<ModelPredictions>(RUN_FILES.predictions(numberOf(model))),
    trained: async (model) => readData<TrainedModel>(RUN_FILES.trained(numberOf(model))),
  };
}

async function readPart<T>(ref: RunRef, name: string, decode: (bytes: Buffer) => T): Promise<T> {
  const file = join(runFolder(ref), name);
  try {
    return decode(await readFile(file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause =
      (error as NodeJS.ErrnoException).code === 'ENOENT'
        ? 'the file is missing'
        : messageOf(error).replace(/\s+/g, ' ');
    throw new InputError(`This run is damaged (${cause}); delete it and run its pipeline again.`, { file });
  }
}

/** A later format version gets its migration here. The folder's name is the id, so that a copied run has its own. */
function asRecord(value: Partial<RunRecord> | null, ref: RunRef): RunRecord {
  const version: unknown = value?.version;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new InputError(`This run is in format version ${version}, from a later mlpipe; update mlpipe to open it.`, {
      file: runFolder(ref),
    });
  }
  const { models, metrics, classes, advice, data, rows, created, pipeline } = value ?? {};
  const isWhole =
    version === FORMAT_VERSION &&
    [models, metrics, classes, advice].every(Array.isArray) &&
    [data?.path, created, pipeline].every((text) => typeof text === 'string') &&
    METRIC_NAMES.includes(metrics![0]) &&
    models!.every(
      (model) => typeof model?.name === 'string' && model.cv && model.test && Array.isArray(model.search),
    ) &&
    rows;
  if (!isWhole) throw new Error('it is not a run record');
  return { ...(value as RunRecord), id: ref.id };
}
