import { basename, join, resolve } from 'node:path';
import { InputError, messageOf, codeOf } from '../../foundation/base/errors';
import { METRIC_NAMES } from '../../learn/evaluation/metrics/registry';
import { decodePlainData } from '../../foundation/base/plain-data';
import { quote } from '../../foundation/base/text';
import { isRefusal } from '../../foundation/files/rename';
import type { Pipeline } from '../pipeline/pipeline';
import { pipelineName } from '../pipeline/source';
import { chooseModel, requireFitted } from '../record/choose-model';
import { allModels, type RunRecord } from '../record/record';
import type { FinalFit, FinalNote, ModelPredictions, Run, RunRef, RunRows, TrainedModel } from '../record/run';
import { NO_LABEL, readLabel, type RunLabel } from './labels';
import { FORMAT_VERSION, RUN_FILES, runFolder, type Origin } from './layout';
import { pipelineOfFirstRelease, restoredModel, restoredPipeline } from './stored-forms';

/** What a list of runs needs; cheap to read. */
export interface RunHeading extends RunLabel {
  readonly ref: RunRef;
  readonly record: RunRecord;
  readonly pipelinePath: string;
  readonly finalFits?: readonly FinalNote[];
}

export interface StoredRun extends Run, RunHeading {}

export async function readHeading(ref: RunRef): Promise<RunHeading> {
  if (!runFolder(ref).exists())
    throw new InputError(`There is no run ${quote(ref.id)}; it may have been deleted, so choose another.`, {
      file: ref.store,
    });
  const record = await readPart(ref, RUN_FILES.record, (bytes) =>
    asRecord(JSON.parse(bytes.toString()) as Partial<RunRecord> | null, ref),
  );
  const pipelinePath = await readPart(ref, RUN_FILES.origin, (bytes) => {
    const { pipeline } = JSON.parse(bytes.toString()) as Origin;
    // A run that has left its store looks for its pipeline's files beside its own folder.
    return ref.isLoose ? join(ref.store, basename(pipeline)) : resolve(ref.store, pipeline);
  });
  // A damaged label is no reason to hide its run.
  const label = await readLabel(ref).catch(() => NO_LABEL);
  // The file may have been renamed since.
  const named = { ...record, pipeline: pipelineName(pipelinePath) };
  return { ref, record: named, pipelinePath, finalFits: await readFinalNotes(ref, record), ...label };
}

/** A damaged note is no reason to hide its run. Its model then predicts with the tested fit, and claims no other. */
async function readFinalNotes(ref: RunRef, { models }: RunRecord): Promise<FinalNote[]> {
  const files = (
    await runFolder(ref)
      .list()
      .catch(() => [])
  ).map(({ name }) => name);
  const notes = models.map(async ({ name }, index) => {
    const file = RUN_FILES.finalNote(index);
    if (!files.includes(file)) return [];
    const parse = (bytes: Buffer) => JSON.parse(bytes.toString()) as FinalNote | null;
    const note = await readPart(ref, file, parse).catch(() => null);
    return note?.model === name ? [note] : [];
  });
  return (await Promise.all(notes)).flat();
}

/** Models and predictions are read when they are asked for. */
export async function openRun(ref: RunRef): Promise<StoredRun> {
  const heading = await readHeading(ref);
  const { record } = heading;
  const folder = runFolder(ref);
  const readText = (name: string): Promise<string> => readPart(ref, name, String);
  const source = { path: heading.pipelinePath, text: await readText(RUN_FILES.snapshot) };
  const expandedText = folder.look(RUN_FILES.expanded) ? await readText(RUN_FILES.expanded) : undefined;
  const readData = async <T>(name: string): Promise<T> => (await readPart(ref, name, decodePlainData)) as T;
  const numberOf = (model: string): number => allModels(record).indexOf(chooseModel(record, model));

  const resolved = folder.look(RUN_FILES.resolved) ? await readData<Pipeline>(RUN_FILES.resolved) : undefined;
  const trained = async (model: string): Promise<TrainedModel> => {
    const result = requireFitted(chooseModel(record, model));
    const specs = resolved?.models.find(({ name }) => name === result.name)?.steps;
    return restoredModel(await readData(RUN_FILES.trained(numberOf(model))), specs, trained);
  };

  let pipeline: Pipeline | undefined;
  let rows: Promise<RunRows> | undefined;
  return {
    ...heading,
    source,
    expandedText,
    get pipeline() {
      if (pipeline) return pipeline;
      if (resolved) return (pipeline = restoredPipeline(resolved));
      const whole = pipelineOfFirstRelease({
        path: folder.pathOf(RUN_FILES.snapshot),
        text: expandedText ?? source.text,
      });
      return (pipeline = {
        ...whole,
        models: whole.models.filter(({ name }) => record.models.some((model) => model.name === name)),
      });
    },
    rows: () => (rows ??= readData<RunRows>(RUN_FILES.rows)),
    predictions: async (model) => readData<ModelPredictions>(RUN_FILES.predictions(numberOf(model))),
    trained,
    finalFit: (model) =>
      readPart(
        ref,
        RUN_FILES.finalFit(numberOf(model)),
        (bytes) => decodePlainData(bytes) as FinalFit,
        'finalize it again',
      ),
  };
}

async function readPart<T>(
  ref: RunRef,
  name: string,
  decode: (bytes: Buffer) => T,
  remedy = 'delete it and run its pipeline again',
): Promise<T> {
  const folder = runFolder(ref);
  const file = folder.pathOf(name);
  try {
    return decode(await folder.read(name));
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (isRefusal(error)) {
      const reason = `This run cannot be read (${codeOf(error)}); check its permissions, or close the program that has it open.`;
      throw new InputError(reason, { file });
    }
    const cause = codeOf(error) === 'ENOENT' ? 'the file is missing' : messageOf(error).replace(/\s+/g, ' ');
    throw new InputError(`This run is damaged (${cause}); ${remedy}.`, { file });
  }
}

/** A later format version gets its migration here. The folder's name is the id, so that a copied run has its own. */
function asRecord(value: Partial<RunRecord> | null, ref: RunRef): RunRecord {
  const version: unknown = value?.version;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new InputError(`This run is in format version ${version}, from a later mlpipe; update mlpipe to open it.`, {
      file: runFolder(ref).path,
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
