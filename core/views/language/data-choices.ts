import type { TableReader } from '../../experiment/dataset/dataset';
import { countOf, formatCount, quote, quoteList } from '../../foundation/base/text';
import { profileColumn } from '../../table/profile';
import { asCoded, countLevels, findColumn, formatDate, isCoded, type Column } from '../../table/table';
import { pathFrom } from '../../experiment/pipeline/source';
import { stepLabel } from '../../learn/steps/errors';
import { STEPS, traitsOfStep } from '../../learn/steps/registry';
import { acceptedTypes, termsOf } from '../../learn/steps/selection';
import { objectOf } from '../../foundation/base/json-values';
import { ignoreMistake } from '../../foundation/base/errors';
import type { Choice } from './choice';
import { type PartialPipeline, type PartialStep } from './partial-pipeline';
import { type Sample } from './sample';
import { changesOf, traceSteps } from './trace';

/** A column with more is one of IDs or free text, from which no one picks a value. */
const MOST_LABELS = 1_000;

const short = (value: number): string => String(Number(value.toPrecision(Math.abs(value) < 1e6 ? 6 : 12)));

function describeColumn(column: Column, rows: number): string[] {
  const { missing, distinct, examples, min, max, mean, commonest } = profileColumn(column);
  const counts = `${countOf(distinct, 'different value')}, ${missing ? formatCount(missing) : 'none'} missing of ${formatCount(rows)}.`;
  if (commonest) {
    const others = examples.filter((example) => example !== commonest.label).slice(0, 3);
    const rest = others.length ? `; also ${quoteList(others)}` : '';
    return [counts, `Commonest ${quote(commonest.label)} (${countOf(commonest.count, 'row')})${rest}.`];
  }
  if (min === undefined || max === undefined) return [counts];
  if (mean === undefined) return [counts, `From ${formatDate(min)} to ${formatDate(max)}.`];
  // The mean of a centred column is rounding error.
  const shownMean = Math.abs(mean) < (max - min) * 1e-12 ? 0 : mean;
  return [counts, `From ${short(min)} to ${short(max)}, mean ${short(shownMean)}.`];
}

function headNote({ isHead, file }: Sample): string[] {
  return isHead ? [`In the file’s first ${countOf(file.table.rows, 'row')}.`] : [];
}

function fileColumn(sample: Sample, column: Column): Choice {
  const about = [...describeColumn(column, sample.file.table.rows), ...headNote(sample)];
  return { kind: 'column', value: column.name, detail: column.type, about };
}

export function fileColumns(sample: Sample): Choice[] {
  return sample.file.table.columns.map((column) => fileColumn(sample, column));
}

/** The columns as the earlier steps leave them, of the types that this step takes. */
export async function stepColumns(
  sample: Sample,
  step: PartialStep,
  earlier: readonly PartialStep[],
): Promise<Choice[]> {
  const stages = await traceSteps(sample, earlier);
  const table = stages.at(-1)?.output ?? sample.start.table;
  const declared = STEPS.find(({ type }) => type === step.type);
  if (declared?.kind === 'sampler') return [];
  const accepted =
    declared && (step.written.params ? acceptedTypes(declared, objectOf(step.written.params)) : declared.accepts);

  const changers = new Map(
    stages.flatMap((stage) =>
      changesOf(stage).flatMap(({ after }) => after.map(({ name }) => [name, stepLabel(stage.step)])),
    ),
  );
  const inFile = new Map(sample.file.table.columns.map((column) => [column.name, column]));
  // A text's terms run to thousands, and its own name stands for them all.
  const texts = stages
    .filter((stage) => traitsOfStep(stage.step).readsText)
    .flatMap((stage) => stage.fitted?.inputs ?? [])
    .map((name) => ({ name, terms: termsOf(name, table.columns) }))
    .filter(({ terms }) => terms.length > 0);
  const terms = new Set(texts.flatMap((text) => text.terms));
  const plain = table.columns
    .filter((column) => (accepted?.includes(column.type) ?? true) && !terms.has(column))
    .map((column): Choice => {
      const changer = changers.get(column.name);
      if (changer === undefined) return fileColumn(sample, inFile.get(column.name) ?? column);
      const isNew = !inFile.has(column.name);
      const origin = `As ${changer} leaves it, in ${countOf(table.rows, 'training row')}.`;
      const detail = isNew ? `${column.type}, from a step` : column.type;
      return { kind: 'column', value: column.name, detail, about: [...describeColumn(column, table.rows), origin] };
    });
  const ofTexts = texts
    .filter(
      ({ name }) =>
        !declared?.traits?.readsFormula &&
        (accepted?.includes('numeric') ?? true) &&
        !plain.some(({ value }) => value === name),
    )
    .map(({ name, terms }): Choice => ({ kind: 'column', value: name, detail: countOf(terms.length, 'term') }));
  return [...plain, ...ofTexts];
}

/** The categories of a column. A numeric one has them only as a target. */
export function categoriesOf(sample: Sample, name: string | undefined, asClasses: boolean): Choice[] {
  const column = name === undefined ? undefined : findColumn(sample.file.table, name);
  if (!column || !(isCoded(column) || (asClasses && sample.dataset?.task !== 'regression'))) return [];
  if (profileColumn(column).distinct > MOST_LABELS) return [];
  const coded = asCoded(column);
  const counts = countLevels(coded);
  return coded.levels.map((value, code) => ({
    kind: 'label',
    value,
    detail: countOf(counts[code], 'row'),
    about: [
      `${((100 * counts[code]) / coded.codes.length).toFixed(1)}% of ${quote(column.name)}.`,
      ...headNote(sample),
    ],
  }));
}

/** The workbook is read without the file's own `sheet`, which is the thing being typed. */
export async function sheetsOf({ source, data }: PartialPipeline, read: TableReader): Promise<Choice[]> {
  const file = data.path === undefined ? undefined : await read(pathFrom(source, data.path)).catch(ignoreMistake);
  if (!file?.format.kind || file.format.sheet === undefined) return [];
  return [file.format.sheet, ...(file.format.other_sheets ?? [])].map((value) => ({ kind: 'label', value }));
}
