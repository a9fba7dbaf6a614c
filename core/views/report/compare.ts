import { InputError } from '../../foundation/base/errors';
import { metricsShown, type MetricName, METRICS } from '../../learn/evaluation/metrics/registry';
import type { Task } from '../../foundation/base/params';
import type { Confusion } from '../../learn/evaluation/confusion';
import { chooseModel } from '../../experiment/record/choose-model';
import { allModels, cvOf, heldOutScores, type ModelResult, type RunRecord } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import type { PairedDifference } from './bootstrap';
import { differenceInFolds, haveSameFolds, type FoldDifference } from './compare-folds';
import { differencesOnTestRows } from './compare-tests';
import { resamplingNote } from './resampling-note';
import { differingParameters, differingSettings, type SettingDifference } from './compare-settings';

export interface RunToCompare {
  readonly run: Run;
  /** By default the winner. */
  readonly model?: string;
}

export interface ComparedScore {
  readonly cv?: { readonly mean: number; readonly std: number };
  /** Against the first run. Present only when the folds are the same. */
  readonly cv_difference?: FoldDifference;
  readonly test?: number;
  /** This test score less the first run's. Absent for the first run, and where the two measure different things. */
  readonly difference?: number;
  /** The paired 95% confidence interval of the difference. Present only when the test rows are the same. */
  readonly interval?: PairedDifference['interval'];
  readonly verdict?: PairedDifference['verdict'];
}

export interface ComparedRun {
  readonly id: string;
  readonly pipeline: string;
  readonly created: string;
  readonly task: Task;
  readonly target: string;
  readonly classes: readonly string[];
  readonly positive?: string;
  readonly target_transform?: string;
  readonly rows: RunRecord['rows'];
  readonly model: string;
  readonly best: string | null;
  /** Those that finished. */
  readonly models: readonly string[];
  readonly confusion?: Confusion;
  /** Whether it was judged on the first run's test rows. */
  readonly same_test_rows: boolean;
  /** Whether it was cross-validated on the first run's folds. */
  readonly same_folds: boolean;
  /** What to bear in mind when holding it against the first run. */
  readonly caveat?: string;
}

/** What `mlpipe compare --json` prints. A released format: add to it, never rename. */
export interface Comparison {
  /** The first is the one that the others are held against. */
  readonly runs: readonly ComparedRun[];
  readonly same_test_rows: boolean;
  /** How the test intervals allow for groups or time. */
  readonly resampling?: string;
  /** The first run's leading metric comes first. `scores` has one entry for each run. */
  readonly metrics: readonly { readonly metric: MetricName; readonly scores: readonly ComparedScore[] }[];
  readonly settings: readonly SettingDifference[];
  /** What the compared models' searches and tuning chose, where that differs. */
  readonly parameters: readonly SettingDifference[];
}

export async function compareRuns(contenders: readonly RunToCompare[], signal?: AbortSignal): Promise<Comparison> {
  if (contenders.length < 2) throw new InputError('A comparison needs two or more runs; name another.');
  const entries = contenders.map(({ run, model }) => ({ run, result: modelToCompare(run.record, model) }));
  const [first] = entries;
  const footings = entries.map(({ run }) => footingOf(run, first.run.record));

  const paired: PairedDifference[][] = [];
  for (const [index, entry] of entries.entries()) {
    const { metrics, sameRows } = footings[index];
    paired.push(
      index > 0 && sameRows && metrics.length ? await differencesOnTestRows(entry, first, metrics, signal) : [],
    );
  }
  const sameFolds = await Promise.all(entries.map(({ run }) => haveSameFolds(run, first.run)));
  const [drawn] = paired.flat();

  const scoreOf = (metric: MetricName, index: number): ComparedScore => {
    const { result } = entries[index];
    const [cv, test] = [cvOf(result), heldOutScores(result)];
    const [own, reference] = [test[metric], heldOutScores(first.result)[metric]];
    const isComparable = index > 0 && footings[index].metrics.includes(metric);
    const { interval, verdict } = paired[index].find((each) => each.metric === metric) ?? {};
    return {
      cv: cv[metric] && { mean: cv[metric].mean, std: cv[metric].std },
      cv_difference: isComparable && sameFolds[index] ? differenceInFolds(entries[index], first, metric) : undefined,
      test: own,
      difference: isComparable && own !== undefined && reference !== undefined ? own - reference : undefined,
      interval,
      verdict,
    };
  };
  const metrics = new Set(
    entries.flatMap(({ run }) => [run.record.metrics[0], ...metricsShown(run.record.task, run.record.metrics)]),
  );
  return {
    runs: entries.map(({ run, result }, index) =>
      describe(run.record, result, index ? footings[index] : { sameRows: true }, sameFolds[index]),
    ),
    same_test_rows: footings.every(({ sameRows }) => sameRows),
    resampling: drawn && resamplingNote(first.run.record, drawn),
    metrics: [...metrics]
      .map((metric) => ({ metric, scores: entries.map((_, index) => scoreOf(metric, index)) }))
      .filter(({ scores }) => scores.some(({ test, cv }) => test !== undefined || cv)),
    settings: differingSettings(entries.map(({ run }) => run)),
    parameters: differingParameters(entries.map(({ result }) => result)),
  };
}

const finishedModels = (record: RunRecord): ModelResult[] => allModels(record).filter(({ status }) => status === 'ok');

/** Without a winner it takes the first listed: choosing by test score would flatter the run. */
function modelToCompare(record: RunRecord, name: string | undefined): ModelResult {
  return chooseModel(record, name ?? record.best ?? finishedModels(record).at(0)?.name);
}

interface Footing {
  readonly sameRows: boolean;
  /** Those that mean the same in both runs. */
  readonly metrics: readonly MetricName[];
  readonly caveat?: string;
}

function footingOf({ record }: Run, reference: RunRecord): Footing {
  const sameRows = record.test_rows_hash === reference.test_rows_hash;
  const apart = (reason: string): Footing => ({
    sameRows,
    metrics: [],
    caveat: `${reason}, so the scores measure different things.`,
  });
  if (record.task !== reference.task) return apart('One run is a classification and the other a regression');
  if (record.data.target !== reference.data.target) return apart('The runs predict different columns');
  if (record.data.weight !== reference.data.weight) return apart('The rows are weighted differently');
  if (record.target_transform !== reference.target_transform) return apart('The target is on different scales');
  if (JSON.stringify(record.classes) !== JSON.stringify(reference.classes))
    return apart('The runs have different classes');

  const samePositive = record.positive === reference.positive;
  const caveats = [
    sameRows
      ? []
      : 'The test rows are not the same, so a difference may come from the rows and not from the model, and there is no confidence interval.',
    samePositive ? [] : 'The positive class differs, so precision, recall, F1 and average precision are not compared.',
  ];
  return {
    sameRows,
    metrics: metricsShown(record.task, [...reference.metrics, ...record.metrics]).filter(
      (metric) => samePositive || !METRICS[metric].ofPositiveClass,
    ),
    caveat: caveats.flat().join(' ') || undefined,
  };
}

function describe(
  record: RunRecord,
  result: ModelResult,
  { sameRows, caveat }: Omit<Footing, 'metrics'>,
  sameFolds: boolean,
): ComparedRun {
  const { id, pipeline, created, task, classes, positive, target_transform, rows, best } = record;
  const { name: model, confusion } = result;
  return {
    ...{ id, pipeline, created, task, target: record.data.target, classes, positive, target_transform, rows },
    ...{ model, best, models: finishedModels(record).map(({ name }) => name), confusion },
    same_test_rows: sameRows,
    same_folds: sameFolds,
    caveat,
  };
}
