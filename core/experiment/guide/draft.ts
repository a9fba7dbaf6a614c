import { InputError } from '../../foundation/base/errors';
import type { MetricName } from '../../foundation/base/metrics';
import { countOf, formatCount, quote, suggest } from '../../foundation/base/text';
import type { Dataset } from '../dataset/dataset';
import { countCodes } from '../../learn/evaluation/strata';
import { modelOfType } from '../../learn/models/registry';
import { standardDeviation } from '../../foundation/numeric/summary';
import { shapeOf } from '../pipeline/params';
import type { Pipeline } from '../pipeline/pipeline';
import { givesProbabilities } from '../pipeline/resolve-models';
import type { ModelJson, PipelineJson, StepJson } from '../pipeline/schema';
import { balanceOf } from './balance';
import { roomFor, validationFor, type Effort } from './budget';
import { defaultSteps } from './default-steps';
import { modelsOnOffer, type OfferedModel, type Situation } from './recipes';
import type { Survey } from './survey';

export interface Wishes {
  readonly effort: Effort;
  /** In place of the columns that the survey would leave out. */
  readonly leaveOut?: readonly string[];
  /** Names of the models on offer, in place of those that the effort includes. */
  readonly models?: readonly string[];
}

/** A pipeline with the reasons for its choices, keyed by the dotted path of the setting that each explains. */
export interface Draft {
  readonly json: PipelineJson;
  readonly reasons: ReadonlyMap<string, readonly string[]>;
}

/** Average precision is the sharper guide for a rare class, but too noisy to choose by unless that class has many rows. */
const RARE_SHARE = 0.1;
const ROWS_FOR_AVERAGE_PRECISION = 300;

/** Makes every choice that `base` leaves open. `ownSteps` are those that its file lists. */
export function draftPipeline(base: Pipeline, ownSteps: readonly StepJson[], survey: Survey, wishes: Wishes): Draft {
  const { dataset, sample, rareClassFilters } = survey;
  const { task, classes, train } = dataset;
  const leftOut = (wishes.leaveOut ?? survey.leftOut.map(({ column }) => column)).filter(
    (name) => name !== base.data.target,
  );
  const id = base.data.id ?? survey.leftOut.find(({ column, isId }) => isId && leftOut.includes(column))?.column;
  const features = train.features.columns.filter(({ name }) => !leftOut.includes(name));
  if (features.length === 0) {
    const causes = survey.leftOut.slice(0, 3).map(({ column, reason }) => `${quote(column)} ${reason}`);
    throw new InputError(
      `No column is left to predict ${quote(base.data.target)} from${causes.length ? `, since ${causes.join(', ')}` : ''}; add columns that describe each row.`,
      { file: train.source.path },
    );
  }

  const counts = [...countCodes(train.y, classes.length)];
  const balance = classes.length ? balanceOf(counts) : undefined;
  const size = { rows: train.rows.length, columns: features.length, classes: classes.length };
  const { folds, repeats } = validationFor(size, wishes.effort, balance ? counts[balance.rarest] : Infinity);
  const situation: Situation = {
    ...size,
    task,
    effort: wishes.effort,
    room: roomFor(size, wishes.effort),
    foldRows: Math.floor(size.rows / 2),
    targetSpread: standardDeviation(train.y),
  };
  const splits = features.flatMap(({ name }) => survey.splits.get(name) ?? []);
  const steps = defaultSteps(features, [...ownSteps, ...splits], ownSteps.length > 0);
  const remedy = !balance?.isImbalanced ? undefined : classes.length === 2 && base.cv ? 'threshold' : 'weights';
  const models = chooseOffers(situation, wishes).map((offer) =>
    writeModel(offer, situation, steps.trees, remedy, Boolean(base.cv)),
  );
  const drop = [...base.data.drop, ...leftOut.filter((name) => name !== id)];
  const filter = [...base.data.filter, ...rareClassFilters];
  const metrics = metricsFor(dataset, counts);

  const json: PipelineJson = {
    version: 1,
    data: {
      path: base.data.path,
      target: base.data.target,
      task,
      ...(classes.length === 2 && { positive: classes[balance!.rarest] }),
      id,
      ...(drop.length > 0 && { drop }),
      ...(filter.length > 0 && { filter }),
      ...(Object.keys(base.data.csv ?? {}).length > 0 && { csv: base.data.csv as PipelineJson['data']['csv'] }),
    },
    split: { sample, test_size: 0.2, seed: 0, ...(balance && { stratify: true }) },
    cv: { folds, ...(repeats > 1 && { repeats }) },
    steps: steps.scaled,
    models: [
      { name: 'Baseline', type: task === 'regression' ? 'DummyRegressor' : 'DummyClassifier', steps: [] },
      ...models,
    ],
    metrics,
  };
  const whyLeftOut = (name: string): string =>
    `${quote(name)} ${survey.leftOut.find(({ column }) => column === name)?.reason ?? 'is left out by choice'}.`;
  const reasons = new Map<string, readonly string[]>([
    ['data.positive', ['The rarer class. Precision, recall and thresholds refer to it.']],
    ['data.id', id === undefined ? [] : [whyLeftOut(id)]],
    ['data.drop', drop.map(whyLeftOut)],
    ['data.filter', ['These classes have too few rows to both learn from and test on.']],
    [
      'split',
      [
        'The test rows are kept for the final score, and choose nothing.',
        ...(sample
          ? [
              `A sample of ${formatCount(sample)} of the ${countOf(dataset.usable.rows.length, 'row')} keeps the run short; remove "sample" to use them all.`,
            ]
          : []),
      ],
    ],
    [
      'cv',
      [
        `Cross-validation on the training rows picks parameters and the winner${repeats > 1 ? '; with so few rows, repeats steady it' : ''}.`,
      ],
    ],
    ['steps', ['Learned afresh in every fold. Trees need no scaling or imputing, so they list steps of their own.']],
    [
      'models',
      [
        'A model is worth having only if it beats the baseline, which ignores the columns.',
        ...(remedy ? [REMEDY_REASONS[remedy]] : []),
      ],
    ],
    ['metrics', [`The first one chooses. ${METRIC_REASONS[metrics[0]]}`]],
  ]);
  return { json, reasons };
}

const REMEDY_REASONS = {
  threshold: 'The positive class is rare, so a threshold of 0.5 would seldom find it; each model tunes its own.',
  weights: 'Some classes are rare, so the models weigh each class equally.',
};

const METRIC_REASONS: Partial<Record<MetricName, string>> = {
  r2: 'R² is the share of the variance explained; the others are errors in the target’s unit.',
  roc_auc: 'ROC AUC judges how well rows are ranked, and is not flattered by a common class.',
  average_precision: 'Average precision judges how well a rare class is found.',
};

function metricsFor({ task, classes, train }: Dataset, counts: readonly number[]): MetricName[] {
  if (task === 'regression') return ['r2', 'rmse', 'mae'];
  const { rarest, isImbalanced } = balanceOf(counts);
  if (!isImbalanced) return ['roc_auc', 'accuracy', 'f1'];
  if (classes.length > 2) return ['roc_auc', 'balanced_accuracy', 'f1'];
  const isRare = counts[rarest] < RARE_SHARE * train.rows.length && counts[rarest] >= ROWS_FOR_AVERAGE_PRECISION;
  return isRare
    ? ['average_precision', 'recall', 'precision', 'roc_auc']
    : ['roc_auc', 'recall', 'precision', 'average_precision'];
}

function chooseOffers({ task, rows }: Situation, { effort, models }: Wishes): OfferedModel[] {
  const offers = modelsOnOffer(task, rows);
  if (!models) return offers.filter(({ recipe }) => recipe.effort === 'quick' || recipe.effort === effort);
  const names = offers.map(({ name }) => name);
  const unknown = models.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`No model on offer is named ${quote(unknown)}; ${suggest(unknown, names)}`);
  return offers.filter(({ name }) => models.includes(name));
}

function writeModel(
  { recipe, name, type }: OfferedModel,
  situation: Situation,
  treeSteps: StepJson[],
  remedy: 'threshold' | 'weights' | undefined,
  canSearch: boolean,
): ModelJson {
  const declared = modelOfType(type);
  const settings = recipe.settings(situation);
  const isTuned = remedy === 'threshold' && givesProbabilities(declared, {});
  const isWeighted = remedy && !isTuned && 'class_weight' in shapeOf(declared);
  const params: Record<string, unknown> = { ...settings.params, ...(isWeighted && { class_weight: 'balanced' }) };
  const grid: Record<string, unknown[]> = {};
  for (const [key, values = []] of Object.entries(canSearch ? (settings.grid ?? {}) : {})) {
    if (values.length === 1) params[key] = values[0];
    else grid[key] = values;
  }
  return {
    name,
    type,
    ...(recipe.input === 'trees' && { steps: treeSteps }),
    ...(Object.keys(params).length > 0 && { params }),
    ...(Object.keys(grid).length > 0 && { grid }),
    ...(isTuned && { threshold: 'tune' }),
  };
}
