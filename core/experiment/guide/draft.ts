import { InputError } from '../../foundation/base/errors';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import { DEFAULT_TEST_SHARE } from '../../learn/evaluation/splits';
import type { Effort, Pipeline } from '../pipeline/pipeline';
import type { PipelineJson, StepJson } from '../pipeline/schema';
import { likelyPositive } from './balance';
import { chooseLearning } from './learning';
import { SHUFFLED, type SplitAnswer, type SplitChoice } from './split-choice';
import type { Survey } from './survey';

export interface Wishes {
  readonly effort: Effort;
  /** In place of the columns that the survey would leave out. */
  readonly leaveOut?: readonly string[];
  /** Names of the models on offer, in place of those that the effort includes. */
  readonly models?: readonly string[];
  /** In place of the class that the guide would make positive. */
  readonly positive?: string;
  /** In place of the split that the table suggests. */
  readonly split?: SplitAnswer;
}

/**
 * What the guide returns: a pipeline's settings, and the reasons for them, keyed by the dotted path of the setting that
 * each explains. `pipelineOf` makes it ready to run, and `writeDraft` renders it as a file.
 */
export interface Draft {
  readonly json: PipelineJson;
  readonly reasons: ReadonlyMap<string, readonly string[]>;
}

/** Makes every choice that `base` leaves open. `ownSteps` are those that its file lists. */
export function draftPipeline(
  base: Pipeline,
  ownSteps: readonly StepJson[],
  survey: Survey,
  wishes: Wishes,
  split = SHUFFLED,
): Draft {
  const { dataset, reading, sample, rareClassFilters } = survey;
  const { task, classes, train } = dataset;
  const leftOut = (wishes.leaveOut ?? survey.leftOut.map(({ column }) => column)).filter(
    (name) => name !== base.data.target && name !== split.keys.group,
  );
  const id = base.data.id ?? survey.leftOut.find(({ column, isId }) => isId && leftOut.includes(column))?.column;
  const features = train.features.columns.filter(({ name }) => !leftOut.includes(name) && name !== split.keys.group);
  if (features.length === 0) {
    const causes = survey.leftOut.slice(0, 3).map(({ column, reason }) => `${quote(column)} ${reason}`);
    throw new InputError(
      `No column is left to predict ${quote(base.data.target)} from${causes.length ? `, since ${causes.join(', ')}` : ''}; add columns that describe each row.`,
      { file: train.source.path },
    );
  }

  const positive = wishes.positive ?? likelyPositive(dataset);
  const learning = chooseLearning({
    base: { ...base, split: { ...base.split, ...split.keys } },
    dataset,
    features,
    ownSteps,
    splits: survey.splits,
    ...wishes,
    positive,
  });
  const drop = [...base.data.drop, ...leftOut.filter((name) => name !== id)];
  const filter = [...base.data.filter, ...rareClassFilters, ...split.filters];
  const isNeverNegative = task === 'regression' && train.y.every((value) => value >= 0);
  const isShuffled = (split.keys.group ?? split.keys.order) === undefined;

  const json: PipelineJson = {
    version: 1,
    data: {
      path: base.data.path,
      target: base.data.target,
      task,
      positive,
      ...(isNeverNegative && { non_negative: true }),
      ...reading.data,
      id,
      ...(drop.length > 0 && { drop }),
      ...(filter.length > 0 && { filter }),
      ...(Object.keys(base.data.csv ?? {}).length > 0 && { csv: base.data.csv as PipelineJson['data']['csv'] }),
    },
    split: {
      ...split.keys,
      sample,
      test_size: split.keys.test_size ?? DEFAULT_TEST_SHARE,
      seed: 0,
      ...(classes.length > 0 && isShuffled && { stratify: true }),
    },
    ...learning.json,
    cv: suitFolds(learning.json.cv, split),
    ...(split.mute.length > 0 && { advice: { mute: [...split.mute] } }),
  };
  const whyLeftOut = (name: string): string =>
    `${quote(name)} ${survey.leftOut.find(({ column }) => column === name)?.reason ?? 'is left out by choice'}.`;
  const reasons = new Map<string, readonly string[]>([
    ['data.positive', ['The class to find. Precision, recall and thresholds refer to it.']],
    ['data.non_negative', ['No training row’s target is below 0, so a prediction below 0 becomes 0.']],
    ['data.id', id === undefined ? [] : [whyLeftOut(id)]],
    ['data.drop', drop.map(whyLeftOut)],
    [
      'data.filter',
      [
        ...(rareClassFilters.length ? ['These classes have too few rows to both learn from and test on.'] : []),
        ...split.filters.map(({ column }) => `A row with no ${quote(column)} has no place in the split.`),
      ],
    ],
    [
      'split',
      [
        'The test rows are kept for the final score, and choose nothing.',
        ...split.reasons,
        ...(sample
          ? [
              `A sample of ${formatCount(sample)} of the ${countOf(dataset.usable.rows.length, 'row')} keeps the run short; remove "sample" to use them all.`,
            ]
          : []),
      ],
    ],
    ...reading.reasons,
    ...learning.reasons,
  ]);
  return { json, reasons };
}

/** As the object would be in a file, where no key is undefined. */
export function withoutUnset<Settings extends object>(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Settings;
}

/** Folds in time order cannot be repeated, and there cannot be more folds than groups. */
function suitFolds(cv: PipelineJson['cv'], { keys, mostFolds }: SplitChoice): PipelineJson['cv'] {
  if (!cv || cv.folds === undefined) return cv;
  const { repeats, ...once } = cv;
  return { ...(keys.order === undefined ? cv : once), folds: Math.min(cv.folds, mostFolds) };
}
