import type { TableReader } from '../../experiment/dataset/dataset';
import type { Place } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { findUnknownColumns } from '../../experiment/dataset/columns';
import { checkPipeline } from '../../experiment/training/check';
import { parseJsonc } from '../../experiment/pipeline/json-syntax';
import { locateMistakes } from '../../experiment/pipeline/mistakes';
import { parsePipeline } from '../../experiment/pipeline/parse';
import type { Pipeline, PipelineSource, Problem } from '../../experiment/pipeline/pipeline';
import { pathFrom } from '../../experiment/pipeline/source';
import { correctionAt } from './assist';
import { branchesOf } from './branches';
import { readPartialPipeline, type PartialPipeline } from './partial-pipeline';
import { addMissingSteps } from './missing-steps';
import { loadSample, type Sample } from './sample';
import { traceSteps } from './trace';

export interface Diagnosis extends Problem {
  /** A fault in the JSON itself, which any JSON editor reports too. */
  readonly isSyntax?: boolean;
  /** The line of the data that it is about. */
  readonly place?: Place;
}

/** Enough to find a mistake in the steps, and few enough that encoding a column of names or fitting a model stays quick. */
const FEW_ROWS = 500;

/** Settings that can be right for the whole table and wrong for a part of it, which lacks some category or class. */
const NEEDS_EVERY_ROW =
  /handle_unknown|categories|\/params\/drop|sampling_strategy|k_neighbors|class_weight|priors|threshold/;

/** The mistakes in a file being edited, each with a fix where one is likely. */
export async function diagnose(source: PipelineSource, read: TableReader): Promise<Diagnosis[]> {
  const { problem } = parseJsonc(source.text);
  if (problem) {
    const isOurRule = source.text.trim() === '' || problem.message.includes(`${LIMITS.jsonDepth} levels`);
    return [{ ...problem, isSyntax: !isOurRule }];
  }
  const partial = readPartialPipeline(source);
  const sample = await loadSample(partial, read);
  const diagnoses: Diagnosis[] = [];
  for (const found of await findProblems(partial, sample, read)) {
    diagnoses.push({ ...withPlace(found, partial), fix: found.fix ?? (await findFix(found, partial, sample, read)) });
  }
  return diagnoses;
}

async function findProblems(
  partial: PartialPipeline,
  sample: Sample | undefined,
  readTable: TableReader,
): Promise<readonly Problem[]> {
  const { source, data, split } = partial;
  const { problems } = parsePipeline(source, sample?.dataset?.task);
  if (!sample) return problems.length ? problems : (await checkPipeline(source, { readTable })).problems;

  // Misspelt columns stay marked while another mistake is being made. A partial pipeline's lists have no gaps if they are valid.
  const isSound = !problems.some(({ setting }) => setting[0] === 'data');
  const mentions = { data: { ...data, path: data.path!, target: data.target! }, split };
  const unknown = isSound ? findUnknownColumns(mentions as Pipeline, sample.file.table) : [];
  if (problems.length || unknown.length) return locateMistakes(source.text, [...problems, ...unknown]);

  const sampleRows = await rowsToTry(partial, sample);
  const checked = await checkPipeline(source, { readTable, sampleRows });
  if (!sample.isHead && sampleRows === undefined) return checked.problems;
  return checked.problems.filter(({ setting }) => {
    const route = `/${setting.join('/')}`;
    if (/^\/(steps|models)/.test(route)) return !NEEDS_EVERY_ROW.test(route);
    return !sample.isHead || /^\/(metrics|split\/path)/.test(route);
  });
}

/** Undefined for all of them. */
async function rowsToTry(partial: PartialPipeline, sample: Sample): Promise<number | undefined> {
  for (const { steps } of branchesOf(partial)) {
    if ((await traceSteps(sample, steps)).some(({ obstacle }) => obstacle === 'wide' || obstacle === 'slow'))
      return FEW_ROWS;
  }
  const { rows } = sample.start.table;
  return rows === sample.dataset?.train.rows.length ? undefined : rows;
}

async function findFix(
  { setting, range }: Problem,
  partial: PartialPipeline,
  sample: Sample | undefined,
  read: TableReader,
) {
  const model = setting[0] === 'models' && setting[2] === 'type' ? partial.models[setting[1] as number] : undefined;
  if (model?.spec && sample?.dataset) return addMissingSteps(sample, model);
  return correctionAt(partial, range.offset + 1, read);
}

/** A message about the data begins with the file's whole path and a line, which an editor can show as a link. */
function withPlace(problem: Problem, { source, data, split }: PartialPipeline): Diagnosis {
  for (const written of [data.path, split.path]) {
    const file = written && pathFrom(source, written);
    const match =
      file &&
      problem.message.startsWith(file) &&
      /^(?::(\d+))?(?::\d+)?: (.*)$/s.exec(problem.message.slice(file.length));
    if (!match) continue;
    const line = match[1] === undefined ? undefined : Number(match[1]);
    return { ...problem, message: match[2], place: { file, line } };
  }
  return problem;
}
