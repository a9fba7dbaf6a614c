import { megabytes, seconds, times, verdict } from './format.mjs';
import { timeRatio } from './measure.mjs';

export const COMPARISON_COLUMNS = [
  'Workload',
  'mlpipe',
  'Peer',
  'Times faster',
  'Target',
  'Peak memory, mlpipe / peer',
  'Test accuracy, mlpipe / peer',
  'Holds',
];

/** A table row for two sides of one job. Without a `target` it is only reported. */
export function comparisonRow(title, ours, theirs, { target, scores, maxBytes = Infinity }) {
  const ratio = timeRatio(theirs, ours);
  const overweight = ours.peakBytes >= Math.min(theirs.peakBytes, maxBytes);
  return [
    title,
    seconds(ours.seconds),
    seconds(theirs.seconds),
    times(ratio),
    target ? `${Number(target.toFixed(2))}×` : '',
    `${megabytes(ours.peakBytes)} / ${megabytes(theirs.peakBytes)}`,
    scores?.map((score) => score.toFixed(4)).join(' / ') ?? '',
    target ? verdict({ speed: ratio >= target, memory: !overweight }) : '',
  ];
}
