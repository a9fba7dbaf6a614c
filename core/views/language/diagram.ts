import { basename } from 'node:path';
import type { TableReader } from '../../experiment/dataset/dataset';
import type { JsonPath } from '../../foundation/base/errors';
import { inlineJson } from '../../foundation/base/json-text';
import { countOf, formatCount, joinWords } from '../../foundation/base/text';
import { DEFAULT_TEST_SHARE } from '../../learn/evaluation/splits';
import { combinerOfType, MODELS } from '../../learn/models/registry';
import { memberNames, membersParamOf } from '../../experiment/pipeline/members';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { hasNoTestRows, orderColumnsOf } from '../../experiment/pipeline/validation-spec';
import { STEPS } from '../../learn/steps/registry';
import { objectOf } from '../../foundation/base/json-values';
import { branchesOf } from './branches';
import { defaultsOf } from './defaults';
import { readPartialPipeline, textOf, type PartialPipeline, type PartialModel } from './partial-pipeline';
import { type FitCount, effortsIn } from './outline';
import { loadSample, type Sample } from './sample';
import { traceSteps, type TracedStep } from './trace';

export interface DiagramNode {
  readonly title: string;
  /** Its type, when the title is a name. */
  readonly type?: string;
  readonly details: readonly string[];
  readonly summary?: string;
  readonly setting: JsonPath;
  /** The columns that it passes on, when they are known. */
  readonly columns?: number;
  /** The columns that it adds and removes, in a sentence or two. */
  readonly change?: string;
}

export interface Diagram {
  readonly data: DiagramNode;
  readonly split: DiagramNode;
  readonly branches: readonly { readonly steps: readonly DiagramNode[]; readonly models: readonly DiagramNode[] }[];
  /** Models that take other models’ predictions, and no columns. */
  readonly combiners: readonly DiagramNode[];
  /** How far the numbers can be trusted. */
  readonly notes: readonly string[];
}

const NAMES_SHOWN = 4;
const NAMES_IN_CHANGE = 12;

const OBSTACLES = {
  custom: 'Your own code runs only in training, so the columns after a Custom step are not counted here.',
  wide: 'A step makes so many columns that those after it are not counted here.',
  slow: 'A step that fits a model runs only in training, so the columns after it are not counted here.',
  mistake: undefined,
};

export async function diagramOf(source: PipelineSource, read: TableReader): Promise<Diagram> {
  const written = readPartialPipeline(source);
  const defaults = await defaultsOf(written, read);
  const partial = defaults?.partial ?? written;
  const sample = await loadSample(partial, read);
  const notes = new Set([sample && sampleNote(sample)]);
  if (defaults) notes.add('The file lists no models, so these are the guided defaults.');
  else if (written.written.models === undefined)
    notes.add('The file lists no models, so guided defaults are chosen when it runs.');

  const effortOf = effortsIn(partial, sample);
  const isCombiner = ({ type }: PartialModel) => combinerOfType(type) !== undefined;
  const branches = [];
  for (const { steps, models } of branchesOf({
    ...partial,
    models: partial.models.filter((model) => !isCombiner(model)),
  })) {
    const stages = sample ? await traceSteps(sample, steps) : [];
    for (const { obstacle } of stages) notes.add(obstacle && OBSTACLES[obstacle]);
    branches.push({
      steps: steps.map((step, index) => stepNode(step, stages[index])),
      models: models.map((model) => modelNode(model, effortOf(model))),
    });
  }
  return {
    data: dataNode(partial, sample),
    split: splitNode(partial, sample),
    branches,
    combiners: partial.models.filter(isCombiner).map((model) => modelNode(model, effortOf(model))),
    notes: [...notes].filter((note) => note !== undefined),
  };
}

function sampleNote({ isHead, file, dataset, start }: Sample): string | undefined {
  const rare = 'so a rare category may be missed';
  if (isHead) return `Columns are counted on the first ${countOf(file.table.rows, 'row')} of this large file, ${rare}.`;
  const isWhole = start.table.rows === (dataset?.train.rows.length ?? file.table.rows);
  return isWhole ? undefined : `Columns are counted on a sample of ${countOf(start.table.rows, 'row')}, ${rare}.`;
}

function listNames(names: readonly string[], most: number): string {
  return names.length > most
    ? joinWords([...names.slice(0, most - 1), `${formatCount(names.length - most + 1)} more`])
    : names.join(', ');
}

const present = (details: readonly (string | false | undefined)[]) =>
  details.filter((detail): detail is string => Boolean(detail));

function dataNode({ data }: PartialPipeline, sample: Sample | undefined): DiagramNode {
  const { file, dataset, isHead } = sample ?? {};
  const leftOut = dataset?.leftOutColumns.map(({ column }) => column) ?? [];
  const task =
    dataset?.task === 'regression'
      ? 'a number'
      : dataset && !isHead && countOf(dataset.classes.length, 'class', 'classes');
  const target = data.target_transform ? `${data.target_transform}(${data.target})` : data.target;
  return {
    title: data.path === undefined ? 'No data yet' : basename(data.path),
    details: present([
      file &&
        `${isHead ? 'Over ' : ''}${countOf(file.table.rows, 'row')}, ${countOf(file.table.columns.length, 'column')}`,
      data.sheet !== undefined && `Sheet ${data.sheet}`,
      data.target !== undefined && `Predicts ${target}${task ? `, ${task}` : ''}`,
      data.weight !== undefined && `Weighs rows by ${data.weight}`,
      leftOut.length > 0 && `Leaves out ${listNames(leftOut, NAMES_SHOWN)}`,
      ...data.filter.map(({ column, op, value }) => `Only where ${column} ${op} ${inlineJson(value)}`),
    ]),
    setting: ['data'],
  };
}

function splitNode({ split, cv }: PartialPipeline, sample: Sample | undefined): DiagramNode {
  const dataset = sample?.isHead ? undefined : sample?.dataset;
  const size = split.test_size ?? split.train_size ?? DEFAULT_TEST_SHARE;
  const part = split.test_size === undefined && split.train_size !== undefined ? 'training' : 'the test';
  const planned = `${size < 1 ? `${Number((100 * size).toFixed(2))}% of the rows` : countOf(size, 'row')} for ${part}`;
  const counted =
    dataset &&
    `${countOf(dataset.train.rows.length, 'training row')}, ${countOf(dataset.test.rows.length, 'test row')}`;
  const isWhole = hasNoTestRows(split);
  return {
    title: 'Split',
    details: present([
      split.sample !== undefined && `A sample of ${countOf(split.sample, 'row')}`,
      isWhole ? 'No test rows' : (counted ?? (split.path === undefined && planned)),
      split.path !== undefined && `Tests on ${basename(split.path)}`,
      split.group !== undefined && `Keeps each ${split.group} together`,
      split.order !== undefined &&
        (split.order === true ? 'In the file’s order' : `In order of ${orderColumnsOf(split).join(', ')}`),
      split.undersample && 'Classes cut to the same size',
      describeCv(cv, split),
    ]),
    summary: isWhole
      ? 'Cross-validation over the whole table chooses the parameters and the winner, and is their only score.'
      : 'The test rows are locked away until the end. Cross-validation over the training rows chooses the parameters and the winner.',
    setting: ['split'],
    columns: sample?.start.table.columns.length,
  };
}

/** The node's other lines already say how rows are grouped or ordered. */
function describeCv(cv: PartialPipeline['cv'], { group }: PartialPipeline['split']): string {
  if (!cv) return 'No cross-validation';
  if (cv.kind === 'leave-one-out') return `Leaves out one ${group === undefined ? 'row' : 'group'} at a time`;
  if (cv.kind === 'shuffle-split') return countOf(cv.folds * cv.repeats, 'shuffled split');
  return `${cv.folds}-fold cross-validation${cv.repeats > 1 ? `, ${cv.repeats} times` : ''}`;
}

function describeParams(params: unknown): string {
  return Object.entries(objectOf(params))
    .map(([key, value]) => `${key} = ${describeValue(value)}`)
    .join(', ');
}

function describeValue(value: unknown): string {
  const { type, params } = objectOf(value);
  if (typeof type === 'string') return `${type}(${describeParams(params)})`;
  return typeof value === 'string' ? value : inlineJson(value);
}

function stepNode({ type, name, written, setting }: TracedStep['step'], stage: TracedStep | undefined): DiagramNode {
  const declared = STEPS.find((step) => step.type === type);
  const taken = stage?.certain ? stage.fitted?.inputs : undefined;
  const isNamed = Array.isArray(written.columns) || (taken && taken.length <= NAMES_SHOWN);
  const { into, formula } = objectOf(written.params);
  const equation =
    declared?.traits?.readsFormula && textOf(into) && textOf(formula) && `${textOf(into)} = ${textOf(formula)}`;
  return {
    title: name ?? (type || 'Step'),
    type: name && type,
    details: equation
      ? [equation]
      : present([
          declared?.kind === 'sampler' && 'Resamples the rows being fitted',
          taken &&
            (taken.length
              ? `On ${isNamed ? listNames(taken, NAMES_SHOWN) : countOf(taken.length, 'column')}`
              : 'Takes no column'),
          describeParams(written.params),
        ]),
    summary: declared?.summary,
    setting,
    columns: stage?.width,
    change: stage?.certain ? describeChange(stage) : undefined,
  };
}

function describeChange({ input, output }: TracedStep): string | undefined {
  const [before, after] = [input, output].map(({ columns }) => new Set(columns.map(({ name }) => name)));
  const added = [...after].filter((name) => !before.has(name));
  const removed = [...before].filter((name) => !after.has(name));
  const sentences = present([
    added.length > 0 && `Adds ${listNames(added, NAMES_IN_CHANGE)}.`,
    removed.length > 0 && `Removes ${listNames(removed, NAMES_IN_CHANGE)}.`,
  ]);
  return sentences.join('\n') || undefined;
}

function modelNode(model: PartialModel, effort: FitCount | undefined): DiagramNode {
  const { name, type, written, spec, setting } = model;
  const search = spec?.search;
  const members = spec ? memberNames(spec) : [];
  const params = Object.entries(objectOf(written.params)).filter(([key]) => !spec || key !== membersParamOf(type));
  return {
    title: name || 'Model',
    type: name === type ? undefined : type,
    details: present([
      members.length > 0 && `From ${joinWords(members)}`,
      describeParams(Object.fromEntries(params)),
      search &&
        `${search.kind === 'grid' ? (search.grids ? 'Grids' : 'Grid') : 'Random search'} over ${listNames(Object.keys(search.space), NAMES_SHOWN)}${search.halving ? ', by halving' : ''}`,
      spec?.threshold !== undefined && (spec.threshold === 'tune' ? 'Tuned threshold' : `Threshold ${spec.threshold}`),
      effort && `${search ? `${countOf(effort.candidates, 'candidate')}, ` : ''}${countOf(effort.fits, 'fit')}`,
    ]),
    summary: MODELS.find((declared) => declared.type === type)?.summary,
    setting,
  };
}
