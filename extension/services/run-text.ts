import { formatScore, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { countOf } from '../../core/foundation/base/text';
import { formatRunTime } from '../../core/foundation/base/times';
import { cvOf, winnerOf, type ModelResult, type RunRecord, failedRivals } from '../../core/experiment/record/record';

/** The user's name for a run, or else when it began. */
export function runTitle({ name, record }: { name?: string; record: RunRecord }): string {
  return name || formatRunTime(record.created, { briefly: true });
}

/**
 * `0.8712 ROC AUC`: the cross-validation mean of the leading metric, or without one the test score, so marked.
 * The number comes first because a narrow side bar cuts off the end.
 */
export function describeScore(record: RunRecord, model: ModelResult): string {
  const [metric] = record.metrics;
  const mean = cvOf(model)[metric]?.mean;
  const { label } = METRICS[metric];
  return mean === undefined ? `${formatScore(model.test[metric])} test ${label}` : `${formatScore(mean)} ${label}`;
}

export function describeModel(record: RunRecord, model: ModelResult): string {
  return model.status === 'ok' ? describeScore(record, model) : model.status;
}

/** The winner and its score, or how far the run got. */
export function describeRun(record: RunRecord): string {
  const { models } = record;
  const finished = models.filter(({ status }) => status === 'ok').length;
  const progress = `${finished} of ${countOf(models.length, 'model')}`;
  const winner = winnerOf(record);
  const result = winner && `${describeScore(record, winner)} · ${winner.name}`;
  if (record.status === 'running') return result ? `${progress} · ${result}` : progress;
  if (record.status === 'cancelled')
    return `${record.interrupted ? 'interrupted' : 'cancelled'} · ${result ?? progress}`;
  return failedRivals(record).length ? `incomplete · ${result}` : (result ?? progress);
}
