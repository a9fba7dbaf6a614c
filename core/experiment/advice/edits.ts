import type { JsonPath } from '../../foundation/base/errors';
import type { Fix, JsonEdit } from '../../foundation/base/json-edits';
import { METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { quoteList } from '../../foundation/base/text';
import { shapeOf } from '../pipeline/params';
import type { ModelSpec, Pipeline } from '../pipeline/pipeline';
import { givesProbabilities } from '../../learn/models/estimators';
import type { StepJson } from '../pipeline/schema';
import { stepOfType, traitsOfStep } from '../../learn/steps/registry';
import type { StepSpec, StepTraits } from '../../learn/steps/step';
import type { ModelTraits } from '../../learn/models/model';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { isCoded, type Column } from '../../table/table';
import type { Contender, Evidence } from './check';

// Pieces of the fixes that checks offer.

export const isSampler = ({ type }: StepSpec): boolean => stepOfType(type).kind === 'sampler';

const allSteps = ({ steps, models }: Pipeline): StepSpec[] => [
  ...new Set([...steps, ...models.flatMap((model) => model.steps)]),
];

export function stepsNaming(pipeline: Pipeline, column: string): StepSpec[] {
  return allSteps(pipeline).filter(({ columns }) => namedIn(columns).list.includes(column));
}

function namedIn(columns: StepSpec['columns']): { list: readonly string[]; path: JsonPath } {
  if (Array.isArray(columns)) return { list: columns, path: ['columns'] };
  return {
    list: typeof columns === 'object' && 'except' in columns ? (columns.except ?? []) : [],
    path: ['columns', 'except'],
  };
}

/** Takes columns out of every step that names them, and removes a step that named nothing else. */
export function forgetColumns(pipeline: Pipeline, names: readonly string[]): JsonEdit[] {
  const steps = allSteps(pipeline).filter(({ columns }) => namedIn(columns).list.some((name) => names.includes(name)));
  return steps.reverse().flatMap(({ columns, setting }): JsonEdit[] => {
    const { list, path } = namedIn(columns);
    const places = [...list.keys()].filter((place) => names.includes(list[place])).reverse();
    if (Array.isArray(columns) && places.length === list.length) return [{ op: 'remove', path: setting }];
    return places.map((place) => ({ op: 'remove', path: [...setting, ...path, place] }));
  });
}

export function dropColumnsFix(pipeline: Pipeline, names: readonly string[]): Fix {
  return {
    title: `Leave out ${quoteList(names, 3)}`,
    edits: [
      ...names.map((value) => ({ op: 'insert', path: ['data', 'drop', -1], value }) as const),
      ...forgetColumns(pipeline, names),
    ],
  };
}

export function putBackFix(pipeline: Pipeline, columns: readonly Column[]): Fix {
  const names = columns.map(({ name }) => name);
  const places = [...pipeline.data.drop.keys()].filter((place) => names.includes(pipeline.data.drop[place]));
  const gapped = columns.filter((column) => !isCoded(column) && column.values.includes(NaN));
  return {
    title: `Put ${quoteList(names, 3)} back`,
    edits: [
      ...places.reverse().map((place) => ({ op: 'remove', path: ['data', 'drop', place] }) as const),
      ...admitColumns(pipeline, {
        gapped,
        coded: columns.filter(isCoded),
        dates: columns.filter(({ type }) => type === 'date'),
      }),
    ],
  };
}

/** A column that a fix admits may have thousands of labels, and must not make the table that much wider. */
const MOST_CATEGORIES = 30;

type Named = Pick<Column, 'name'>;

/** Gives each list of steps what its models would lack for columns that now have gaps, labels or dates. */
export function admitColumns(
  pipeline: Pipeline,
  { gapped = [], coded = [], dates = [] }: Partial<Record<'gapped' | 'coded' | 'dates', readonly Named[]>>,
): JsonEdit[] {
  const estimators = pipeline.models.filter(({ type }) => !modelOfType(type).traits.baseline && !combinerOfType(type));
  const add = (step: StepJson, columns: readonly Named[], trait: keyof StepTraits, exempt?: keyof ModelTraits) => {
    const takesAll = (other: StepSpec): boolean =>
      traitsOfStep(other)[trait] === true &&
      (other.columns === undefined ||
        other.columns === 'all' ||
        other.columns === (columns === coded ? 'categorical' : 'numeric'));
    const lacking = estimators.filter(
      ({ type, steps }) => !(exempt && modelOfType(type).traits[exempt]) && !steps.some(takesAll),
    );
    return columns.length
      ? insertStep(pipeline, lacking, { ...step, columns: columns.map(({ name }) => name) }, () => 0)
      : [];
  };
  return [
    ...add({ type: 'SimpleImputer', params: { strategy: 'median' } }, gapped, 'fillsGaps', 'missingValues'),
    ...add(
      { type: 'OneHotEncoder', params: { max_categories: MOST_CATEGORIES } },
      coded,
      'encodesCategories',
      'categories',
    ),
    ...add({ type: 'DateParts' }, dates, 'expandsDates'),
  ];
}

/** Adds a step once to each list that these models use, at the place that `indexIn` gives. */
export function insertStep(
  pipeline: Pipeline,
  models: readonly ModelSpec[],
  step: StepJson,
  indexIn: (steps: readonly StepSpec[]) => number,
): JsonEdit[] {
  const owners = new Map(models.map((model) => [model.steps, model]));
  return [...owners].map(([steps, { setting }]) => ({
    op: 'insert',
    path: [...(steps === pipeline.steps ? [] : setting), 'steps', indexIn(steps)],
    value: step,
  }));
}

/** After every step that changes columns, and before the samplers that end the list. */
export const beforeSamplers = (steps: readonly StepSpec[]): number =>
  steps.findLastIndex((step) => !isSampler(step)) + 1;

export function ensureFolds({ cv }: Pipeline): JsonEdit[] {
  return cv ? [] : [{ op: 'remove', path: ['cv'] }];
}

/** Accuracy would steer a search or a threshold straight back to the commonest class. */
function replaceAccuracy({ record }: Evidence): JsonEdit[] {
  if (record.metrics[0] !== 'accuracy') return [];
  const metrics: MetricName[] = [
    'balanced_accuracy',
    ...record.metrics.filter((metric) => metric !== 'balanced_accuracy'),
  ];
  return [{ op: 'set', path: ['metrics'], value: metrics }];
}

/** The ways to make `models` attend to a rare class. Each is offered only if every one of them can take it. */
export function rareClassFixes(evidence: Evidence, models: readonly Contender[]): Fix[] {
  const { pipeline, record } = evidence;
  const metricEdits = replaceAccuracy(evidence);
  const fix = (title: string, edits: JsonEdit[]): Fix => ({
    title: metricEdits.length ? `${title} and choose by ${METRICS.balanced_accuracy.label.toLowerCase()}` : title,
    edits: [...edits, ...metricEdits],
  });
  const setOnEach = (path: JsonPath, value: unknown): JsonEdit[] =>
    models.map(({ spec }) => ({ op: 'set', path: [...spec.setting, ...path], value }));
  const canTune =
    record.classes.length === 2 && models.every(({ declared, spec }) => givesProbabilities(declared, spec.params));
  const canWeigh = models.every(
    ({ declared, spec }) =>
      'class_weight' in shapeOf(declared) && !(spec.search && 'class_weight' in spec.search.space),
  );
  const specs = models.map(({ spec }) => spec);
  return [
    ...(canTune ? [fix('Tune the threshold', [...setOnEach(['threshold'], 'tune'), ...ensureFolds(pipeline)])] : []),
    ...(canWeigh ? [fix('Weigh the classes equally', setOnEach(['params', 'class_weight'], 'balanced'))] : []),
    ...(specs.some(({ type, steps }) => combinerOfType(type) || steps.some(isSampler))
      ? []
      : [
          fix(
            'Oversample the rarer classes',
            insertStep(pipeline, specs, { type: 'RandomOverSampler' }, (steps) => steps.length),
          ),
        ]),
  ];
}
