// The half of the guided defaults that concerns learning: folds, steps, models and metrics.
import { InputError } from '../../foundation/base/errors';
import type { Task } from '../../foundation/base/params';
import { quote, suggest } from '../../foundation/base/text';
import { standardDeviation } from '../../foundation/numeric/summary';
import { modelOfType } from '../../learn/models/registry';
import type { Column } from '../../table/table';
import { classCounts, type Dataset } from '../dataset/dataset';
import { positiveClass } from '../dataset/target';
import { shapeOf } from '../pipeline/params';
import type { Effort, Pipeline } from '../pipeline/pipeline';
import { givesProbabilities } from '../../learn/models/estimators';
import type { ModelJson, PipelineJson, StepJson } from '../pipeline/schema';
import { balanceOf, isOutweighed } from './balance';
import { baselineParams } from './baseline';
import { roomFor, validationFor } from './budget';
import { defaultSteps, type InputKind, stepsAfter } from './default-steps';
import { kindsOf } from './feature-kinds';
import { guidedMetrics, whyMetric } from './metrics';
import type { Settings, Situation } from './recipe';
import { modelsOnOffer, type OfferedModel } from './recipes';

export interface Brief {
  /** What the file already says, with the split that the run will have. */
  readonly base: Pipeline;
  readonly dataset: Dataset;
  /** The columns to learn from. */
  readonly features: readonly Column[];
  /** Those that the file lists. */
  readonly ownSteps: readonly StepJson[];
  /** For each compound column, the step that takes it apart. */
  readonly splits: ReadonlyMap<string, StepJson>;
  readonly effort: Effort;
  readonly positive?: string;
  /** Names of the models on offer, in place of those that the effort includes. */
  readonly models?: readonly string[];
}

export interface Learning {
  readonly json: Required<Pick<PipelineJson, 'cv' | 'steps' | 'models' | 'metrics'>>;
  /** Keyed by the dotted path of the setting that each explains, such as `steps` or `models.2`. */
  readonly reasons: ReadonlyMap<string, readonly string[]>;
}

export function chooseLearning(brief: Brief): Learning {
  const { base, dataset, features, ownSteps, effort, positive } = brief;
  const { task, classes, train } = dataset;
  const counts = classCounts(dataset);
  const size = { rows: train.rows.length, columns: features.length, classes: classes.length };
  const splits = features.flatMap(({ name }) => brief.splits.get(name) ?? []);
  const inputs = ownSteps.length
    ? stepsAfter([...ownSteps, ...splits], features)
    : defaultSteps(features, splits, { ...size, effort });
  // One tiny class is too small a loss to cut the folds for, unless there is only one other.
  const mostFolds = counts.toSorted((a, b) => b - a)[1] ?? Infinity;
  const { folds, repeats } = validationFor({ ...size, columns: inputs.encoded.width }, effort, mostFolds);

  const texts = kindsOf(features).prose.length;
  const shared = {
    ...size,
    task,
    effort,
    fits: (folds - 1) * repeats + 1,
    // At worst, two folds leave half of the rows, and the first of five in time order leaves a sixth.
    // Holding groups out as well leaves about half of that.
    foldRows: Math.floor(size.rows / (base.split.order === undefined ? 2 : base.split.group === undefined ? 6 : 12)),
    targetSpread: standardDeviation(train.y),
    prose: texts === 0 ? 'none' : features.length - texts < 3 ? 'alone' : 'some',
  } as const;
  const situationOf = (input: InputKind): Situation => {
    const situation = { ...shared, columns: inputs[input].width };
    return { ...situation, room: roomFor(situation, effort) };
  };
  const needsRemedy = classes.length > 0 && (balanceOf(counts).isImbalanced || isOutweighed(dataset, features));
  const remedy = !needsRemedy ? undefined : classes.length === 2 && base.cv ? 'threshold' : 'weights';
  const isSame = (a: InputKind, b: InputKind) => JSON.stringify(inputs[a].steps) === JSON.stringify(inputs[b].steps);
  const offers = chooseOffers(brief, situationOf).filter(({ recipe }) => brief.models || !inputs[recipe.input].isSpare);
  const models = offers.map((offer) => {
    const { input } = offer.recipe;
    const settings = offer.recipe.settings(situationOf(input));
    const steps = isSame(input, 'scaled') ? undefined : inputs[input].steps;
    return writeModel(offer, base.cv ? settings : withoutSearch(settings), steps, remedy, classes.length);
  });
  const blend = base.cv ? blendOf(task, models, remedy) : [];
  const metrics = guidedMetrics(task, counts, base.split.order !== undefined, positiveClass(classes, positive));
  const params = baselineParams(base.metrics[0] ?? metrics[0], dataset);
  const baseline = {
    name: 'Baseline',
    type: task === 'regression' ? 'DummyRegressor' : 'DummyClassifier',
    steps: [],
    ...(Object.keys(params).length > 0 && { params }),
  };
  const repeated = repeats > 1 && base.split.order === undefined ? '; with so few rows, repeats steady it' : '';
  return {
    json: {
      cv: { folds, ...(repeats > 1 && { repeats }) },
      steps: inputs.scaled.steps,
      models: [baseline, ...models, ...blend],
      metrics,
    },
    reasons: new Map<string, readonly string[]>([
      ['cv', [`Cross-validation on the training rows picks parameters and the winner${repeated}.`]],
      [
        'steps',
        ['Learned afresh in every fold. These suit any model; one that does better with others lists its own.'],
      ],
      ['models', remedy ? [REMEDY_REASONS[remedy]] : []],
      [
        'models.0',
        [
          'A model is worth having only if it beats the baseline, which ignores the columns.',
          ...(base.split.order === undefined
            ? []
            : ['Where repeating the last value or season does better, a model must beat that.']),
        ],
      ],
      ...offers.map(({ recipe: { reason } }, at) => [`models.${at + 1}`, reason ? [reason] : []] as const),
      [`models.${offers.length + 1}`, [BLEND_REASON]],
      ['metrics', [whyMetric(metrics[0])]],
    ]),
  };
}

const BLEND_REASON =
  'Averages the models above, which make different mistakes. No fold is scored with weights that it helped to tune.';

const REMEDY_REASONS = {
  threshold: 'One class is so much rarer that a threshold of 0.5 would seldom find it; each model tunes its own.',
  weights: 'Some classes are much rarer, so the models weigh each class equally.',
};

type Remedy = keyof typeof REMEDY_REASONS | undefined;

function chooseOffers(
  { dataset, effort, models }: Brief,
  situationOf: (input: InputKind) => Situation,
): OfferedModel[] {
  const offers = modelsOnOffer(dataset.task, dataset.train.rows.length);
  if (!models) {
    return offers
      .filter(({ recipe }) => recipe.effort === 'quick' || recipe.effort === effort)
      .filter(({ recipe }) => recipe.isWorthwhile?.(situationOf(recipe.input)) ?? true);
  }
  const names = offers.map(({ name }) => name);
  const unknown = models.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(`No model on offer is named ${quote(unknown)}; ${suggest(unknown, names)}`);
  return offers.filter(({ name }) => models.includes(name));
}

/** Takes the middle of each list. */
function withoutSearch({ params, grid = {} }: Settings): Settings {
  const middles = Object.entries(grid).map(
    ([key, values]) => [key, values[Math.floor((values.length - 1) / 2)]] as const,
  );
  return { params: { ...params, ...Object.fromEntries(middles) } };
}

function writeModel(
  { name, type }: OfferedModel,
  settings: Settings,
  steps: StepJson[] | undefined,
  remedy: Remedy,
  classes: number,
): ModelJson {
  const declared = modelOfType(type);
  const hasProbabilities = givesProbabilities(declared, settings.params ?? {});
  const isTuned = remedy === 'threshold' && hasProbabilities;
  const isWeighted = remedy && !isTuned && 'class_weight' in shapeOf(declared);
  const params: Record<string, unknown> = { ...settings.params, ...(isWeighted && { class_weight: 'balanced' }) };
  const grid: Record<string, unknown[]> = {};
  for (const [key, values] of Object.entries(settings.grid ?? {})) {
    if (values.length === 1) params[key] = values[0];
    else grid[key] = values;
  }
  const search = {
    grid,
    ...(settings.halving && { halving: settings.halving }),
    ...(hasProbabilities && { tie_break: 'log_loss' }),
  };
  return {
    name,
    type,
    ...(steps && { steps }),
    ...(Object.keys(params).length > 0 && { params }),
    ...(Object.keys(grid).length > 0 && search),
    // A model that calibrates its probabilities afterwards would otherwise pick classes that contradict them.
    ...(params.probability === true && classes === 2 && { threshold: 0.5 }),
    ...(isTuned && { threshold: 'tune' }),
  };
}

/** None for a single model. */
function blendOf(task: Task, models: readonly ModelJson[], remedy: Remedy): ModelJson[] {
  // Calibrating undoes class weights. Tuning would favour such a member, and the blend would name only the commonest class.
  const members = models.filter(({ params }) => remedy !== 'weights' || params?.probability !== true);
  if (members.length < 2) return [];
  const estimators = members.map(({ name }) => name);
  if (task === 'regression')
    return [{ name: 'Blend', type: 'VotingRegressor', params: { estimators, weights: 'tune' } }];
  const params = { estimators, voting: 'soft', weights: 'tune' };
  return [{ name: 'Blend', type: 'VotingClassifier', params, ...(remedy === 'threshold' && { threshold: 'tune' }) }];
}
