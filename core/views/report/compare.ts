import { DEPENDENT_ROWS } from '../../foundation/base/differences';
import { InputError } from '../../foundation/base/errors';
import { metricsFor, type MetricName } from '../../foundation/base/metrics';
import type { Task } from '../../foundation/base/params';
import type { Confusion } from '../../learn/evaluation/confusion';
import { chooseModel } from '../../experiment/record/choose-model';
import { allModels, cvOf, type ModelResult, type RunRecord } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import type { PairedDifference } from './bootstrap';
import { differingParameters, differingSettings, type SettingDifference } from './compare-settings';
import { inFileOrder, outcomeOf, scoredRows } from './scored-rows';
import { computeDifferences } from './tasks';

export interface Contender {
  readonly run: Run;
  /** By default the winner. */
  readonly model?: string;
}

export interface ComparedScore {
  readonly cv?: { readonly mean: number; readonly std: number };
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
  /** What to bear in mind when holding it against the first run. */
  readonly caveat?: string;
}

/** What `mlpipe compare --json` prints. A released format: add to it, never rename. */
export interface Comparison {
  /** The first is the one that the others are held against. */
  readonly runs: readonly ComparedRun[];
  readonly same_test_rows: boolean;
  /** The first run's leading metric comes first. `scores` has one entry for each run. */
  readonly metrics: readonly { readonly metric: MetricName; readonly scores: readonly ComparedScore[] }[];
  readonly settings: readonly SettingDifference[];
  /** What the compared models' searches and tuning chose, where that differs. */
  readonly parameters: readonly SettingDifference[];
}

export async function compareRuns(contenders: readonly Contender[], signal?: AbortSignal): Promise<Comparison> {
  if (contenders.length < 2) throw new InputError('A comparison needs two or more runs; name another.');
  const entries = contenders.map(({ run, model }) => ({ run, result: modelToCompare(run.record, model) }));
  const [first] = entries;
  const footings = entries.map(({ run }) => footingOf(run, first.run.record));

  const paired: PairedDifference[][] = [];
  for (const [index, entry] of entries.entries()) {
    const { metrics, sameRows } = footings[index];
    paired.push(index > 0 && sameRows && metrics.length ? await pairWith(entry, first, metrics, signal) : []);
  }

  const scoreOf = (metric: MetricName, index: number): ComparedScore => {
    const { result } = entries[index];
    const [cv, test] = [cvOf(result), result.test];
    const [own, reference] = [test[metric], first.result.test[metric]];
    const isComparable = index > 0 && footings[index].metrics.includes(metric);
    const { interval, verdict } = paired[index].find((each) => each.metric === metric) ?? {};
    return {
      cv: cv[metric] && { mean: cv[metric].mean, std: cv[metric].std },
      test: own,
      difference: isComparable && own !== undefined && reference !== undefined ? own - reference : undefined,
      interval,
      verdict,
    };
  };
  const metrics = new Set(entries.flatMap(({ run }) => [run.record.metrics[0], ...metricsFor(run.record.task)]));
  return {
    runs: entries.map(({ run, result }, index) =>
      describe(run.record, result, index ? footings[index] : { sameRows: true }),
    ),
    same_test_rows: footings.every(({ sameRows }) => sameRows),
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

const OF_THE_POSITIVE_CLASS: readonly MetricName[] = ['precision', 'recall', 'f1', 'average_precision'];

function footingOf({ record, pipeline: { split } }: Run, reference: RunRecord): Footing {
  const sameRows = record.test_rows_hash === reference.test_rows_hash;
  const apart = (reason: string): Footing => ({
    sameRows,
    metrics: [],
    caveat: `${reason}, so the scores measure different things.`,
  });
  if (record.task !== reference.task) return apart('One run is a classification and the other a regression');
  if (record.data.target !== reference.data.target) return apart('The runs predict different columns');
  if (record.target_transform !== reference.target_transform) return apart('The target is on different scales');
  if (JSON.stringify(record.classes) !== JSON.stringify(reference.classes))
    return apart('The runs have different classes');

  const samePositive = record.positive === reference.positive;
  const caveats = [
    sameRows
      ? []
      : 'The test rows are not the same, so a difference may come from the rows and not from the model, and there is no confidence interval.',
    sameRows && (split.group ?? split.order) !== undefined ? DEPENDENT_ROWS : [],
    samePositive ? [] : 'The positive class differs, so precision, recall, F1 and average precision are not compared.',
  ];
  return {
    sameRows,
    metrics: metricsFor(record.task).filter((metric) => samePositive || !OF_THE_POSITIVE_CLASS.includes(metric)),
    caveat: caveats.flat().join(' ') || undefined,
  };
}

interface Entry {
  readonly run: Run;
  readonly result: ModelResult;
}

async function pairWith(entry: Entry, first: Entry, metrics: readonly MetricName[], signal?: AbortSignal) {
  const [own, other] = await Promise.all(
    [entry, first].map(async ({ run, result }) => inFileOrder(await scoredRows(run, result.name, 'test'))),
  );
  // The same lines can be read differently, as with another decimal mark.
  if (own.y.some((value, row) => value !== other.y[row])) return [];
  const outcome = outcomeOf(first.run.record);
  return computeDifferences(
    { y: own.y, candidate: own.prediction, reference: other.prediction, outcome, metrics },
    signal,
  );
}

function describe(record: RunRecord, result: ModelResult, { sameRows, caveat }: Omit<Footing, 'metrics'>): ComparedRun {
  const { id, pipeline, created, task, classes, positive, target_transform, rows, best } = record;
  const { name: model, confusion } = result;
  return {
    ...{ id, pipeline, created, task, target: record.data.target, classes, positive, target_transform, rows },
    ...{ model, best, models: finishedModels(record).map(({ name }) => name), confusion },
    same_test_rows: sameRows,
    caveat,
  };
}
