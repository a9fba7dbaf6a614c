import type { JsonPath } from '../../foundation/base/errors';
import type { Fix, JsonEdit } from '../../foundation/base/json-edits';
import { METRICS, type MetricName } from '../../foundation/base/metrics';
import { quote } from '../../foundation/base/text';
import { shapeOf } from '../pipeline/params';
import type { ModelSpec, Pipeline } from '../pipeline/pipeline';
import { givesProbabilities } from '../pipeline/resolve-models';
import type { StepJson } from '../pipeline/schema';
import { stepOfType } from '../../learn/steps/registry';
import type { StepSpec } from '../../learn/steps/step';
import type { Contender, Evidence } from './check';

// Pieces of the fixes that checks offer.

export const isSampler = ({ type }: StepSpec): boolean => stepOfType(type).kind === 'sampler';

export function stepsNaming(pipeline: Pipeline, column: string): StepSpec[] {
  const steps = new Set([...pipeline.steps, ...pipeline.models.flatMap((model) => model.steps)]);
  return [...steps].filter(({ columns }) => namedIn(columns).list.includes(column));
}

function namedIn(columns: StepSpec['columns']): { list: readonly string[]; path: JsonPath } {
  if (Array.isArray(columns)) return { list: columns, path: ['columns'] };
  return {
    list: typeof columns === 'object' && 'except' in columns ? (columns.except ?? []) : [],
    path: ['columns', 'except'],
  };
}

/** Takes a column out of every step that names it, and removes a step that named nothing else. */
export function forgetColumn(pipeline: Pipeline, column: string): JsonEdit[] {
  return stepsNaming(pipeline, column)
    .reverse()
    .map(({ columns, setting }) => {
      const { list, path } = namedIn(columns);
      return {
        op: 'remove',
        path: Array.isArray(columns) && list.length === 1 ? setting : [...setting, ...path, list.indexOf(column)],
      };
    });
}

export function dropColumnFix(pipeline: Pipeline, column: string): Fix {
  return {
    title: `Leave out ${quote(column)}`,
    edits: [{ op: 'insert', path: ['data', 'drop', -1], value: column }, ...forgetColumn(pipeline, column)],
  };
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
    ...(specs.some(({ steps }) => steps.some(isSampler))
      ? []
      : [
          fix(
            'Oversample the rarer classes',
            insertStep(pipeline, specs, { type: 'RandomOverSampler' }, (steps) => steps.length),
          ),
        ]),
  ];
}
