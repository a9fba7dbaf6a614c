// Settings of `split` and `cv` that are each valid, but not together.
import { LIMITS } from '../../foundation/base/limits';
import type { Task } from '../../foundation/base/params';
import { formatCount, quote } from '../../foundation/base/text';
import { METRICS, defaultMetric } from '../../learn/evaluation/metrics/registry';
import { removable, TURN_CV_ON } from './fixes';
import type { CvSpec, Mistake, Pipeline, SplitSpec } from './pipeline';
import { hasNoTestRows } from './validation-spec';

export function* validationConflicts({ split, cv }: Pipeline): Generator<Mistake> {
  for (const key of ['test_size', 'train_size'] as const) {
    if (split.path !== undefined && split[key] !== undefined)
      yield removable(['split', key], `The test rows come from "path", so ${quote(key)} has no use; remove it.`);
    else if (split.group !== undefined && split.order !== undefined && (split[key] ?? 0) >= 1)
      yield removable(
        ['split', key],
        `With both "group" and "order", ${quote(key)} cuts the groups and the time alike; give a share, such as 0.3.`,
      );
  }
  if (split.order !== undefined && split.undersample) {
    yield removable(
      ['split', 'undersample'],
      'Undersampling reorders the rows, which "order" forbids; use a RandomUnderSampler step instead.',
    );
  }
  if (cv && split.order !== undefined && (cv.shuffle || cv.repeats > 1)) {
    const key = cv.shuffle ? 'shuffle' : 'repeats';
    yield removable(['cv', key], `Folds in time order cannot be shuffled or repeated; remove ${quote(key)}.`);
  }
  if (cv && cv.folds * cv.repeats > LIMITS.folds) {
    yield {
      setting: ['cv'],
      message: `This makes ${formatCount(cv.folds * cv.repeats)} folds and the limit is ${formatCount(LIMITS.folds)}; lower "folds" or "repeats".`,
    };
  }
  if (hasNoTestRows(split) && split.train_size !== undefined)
    yield removable(
      ['split', 'train_size'],
      'With no test rows, every row trains; remove "train_size", or use "sample".',
    );
  if (hasNoTestRows(split) && !cv)
    yield {
      setting: ['cv'],
      message: 'With no test rows and no cross-validation, nothing would judge the models; turn one of them on.',
      fix: TURN_CV_ON,
    };
  if (cv) yield* kindConflicts(cv, split);
}

function* kindConflicts(cv: CvSpec, split: SplitSpec): Generator<Mistake> {
  const { kind = 'k-fold' } = cv;
  for (const key of ['test_size', 'train_size'] as const) {
    if (kind === 'shuffle-split' || cv[key] === undefined) continue;
    yield {
      setting: ['cv', key],
      inKey: true,
      message: `Only shuffle splits have a ${quote(key)}; set "kind" to "shuffle-split", or move it to "split".`,
      fix: { title: 'Use shuffle splits', edits: [{ op: 'set', path: ['cv', 'kind'], value: 'shuffle-split' }] },
    };
  }
  if (kind === 'k-fold') return;
  if (split.order !== undefined)
    yield removable(['cv', 'kind'], `${quote(kind)} would train on the future, which "order" forbids; remove "kind".`);
  if (cv.repeats > 1) {
    const reason = kind === 'shuffle-split' ? '"folds" says how many splits to draw' : 'Every repeat would be the same';
    yield removable(['cv', 'repeats'], `${reason}; remove "repeats".`);
  }
  if (cv.stratify && (kind === 'leave-one-out' || split.group !== undefined)) {
    const what = kind === 'leave-one-out' ? 'Leave-one-out' : 'Shuffle splits of groups';
    yield removable(['cv', 'stratify'], `${what} cannot be stratified; remove "stratify".`);
  }
}

/** scikit-learn scores each fold alone, and gives NaN for a metric that compares rows with each other. */
export function* singleRowConflicts({ split, cv, metrics }: Pipeline, task: Task): Generator<Mistake> {
  if (!cv || cv.kind !== 'leave-one-out' || split.group !== undefined) return;
  const leading = metrics.at(0) ?? defaultMetric(task);
  if (leading !== 'r2' && METRICS[leading].needs !== 'ranking') return;
  const better = task === 'regression' ? 'mae' : 'accuracy';
  const value = [better, ...metrics.filter((metric) => metric !== better)];
  yield {
    setting: metrics.length ? ['metrics', 0] : ['cv', 'kind'],
    message: `${METRICS[leading].label} is undefined on the single row that leave-one-out holds out; put ${quote(better)} first in "metrics".`,
    fix: { title: `Choose by ${quote(better)}`, edits: [{ op: 'set', path: ['metrics'], value }] },
  };
}
