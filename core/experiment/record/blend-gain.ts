import { formatNumber } from '../../foundation/base/numbers';
import { advantage, METRICS, formatMetric } from '../../learn/evaluation/metrics/registry';
import { type Estimate, foldDifference } from '../../learn/evaluation/uncertainty';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { cvOf, heldOutRatio, type ModelResult, type RunRecord } from './record';

/** How much better the blend is than another model in cross-validation, on the leading metric, fold by fold. */
interface Gain extends Estimate {
  readonly over: string;
}

/** What the run's best combiner adds, in plain words. Undefined without one, or without cross-validation. */
export function blendGain(record: RunRecord): { sentence: string } | undefined {
  const [metric] = record.metrics;
  const scoreOf = (model: ModelResult) => cvOf(model)[metric]!;
  const ranked = record.models
    .filter((model) => model.status === 'ok' && !model.baseline && cvOf(model)[metric])
    .toSorted((a, b) => advantage(metric, scoreOf(b).mean, scoreOf(a).mean));
  const blend = ranked.find(({ type }) => combinerOfType(type) && !combinerOfType(type)!.membersParam);
  const singles = ranked.filter(({ type }) => !combinerOfType(type));
  if (!blend || singles.length === 0 || !record.validation) return undefined;

  const ratio = heldOutRatio(record.validation);
  const gainOver = (other: ModelResult): Gain => {
    const [ours, theirs] = [scoreOf(blend), scoreOf(other)];
    const differences = ours.folds.map((score, fold) => advantage(metric, score, theirs.folds[fold]));
    const isPaired = ours.folds.length === theirs.folds.length;
    const margin = isPaired ? foldDifference(differences, ratio).margin : Infinity;
    return { over: other.name, value: advantage(metric, ours.mean, theirs.mean), margin };
  };
  const [simple] = singles.toSorted((a, b) => complexityOf(a) - complexityOf(b));
  const format = (size: number): string =>
    size >= 1 ? formatNumber(size, 3) : formatMetric(metric, size, Math.min(1, scoreOf(blend).mean));
  const clauses = [
    describeGain(gainOver(singles[0]), 'the best single model', format),
    ...(simple === singles[0] ? [] : [describeGain(gainOver(simple), 'the simplest', format)]),
  ];
  return { sentence: `In cross-validated ${METRICS[metric].label}, ${blend.name} is ${clauses.join(', and ')}.` };
}

const complexityOf = ({ type }: ModelResult): number => modelOfType(type).traits.complexity;

function describeGain({ over, value, margin }: Gain, role: string, format: (size: number) => string): string {
  const size = Math.abs(value);
  if (!/[1-9]/.test(format(size))) return `level with ${role} (${over})`;
  return `${format(size)} ${value > 0 ? 'ahead of' : 'behind'} ${role} (${over}${size > margin ? '' : '; within chance'})`;
}
