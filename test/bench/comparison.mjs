import { megabytes, seconds, times, verdict } from './format.mjs';
import { timeRatio } from './measure.mjs';

export const COMPARISON_COLUMNS = [
  'Workload',
  'mlpipe',
  'Peer',
  'Times faster',
  'In Node 24',
  'Target',
  'Peak memory, mlpipe / peer',
  'Test score, mlpipe / peer',
  'Holds',
];

/** A table row for two sides of one job. `newer` is our side in Node 24. Without a `target` it is only reported. */
export function comparisonRow(title, ours, theirs, { target, scores, newer, maxBytes = Infinity }) {
  const ratio = timeRatio(theirs, ours);
  const overweight = ours.peakBytes >= Math.min(theirs.peakBytes, maxBytes);
  return [
    title,
    seconds(ours.seconds),
    seconds(theirs.seconds),
    times(ratio),
    newer ? times(timeRatio(theirs, newer)) : '',
    target ? `${Number(target.toFixed(2))}×` : '',
    `${megabytes(ours.peakBytes)} / ${megabytes(theirs.peakBytes)}`,
    scores?.map((score) => score.toFixed(4)).join(' / ') ?? '',
    target ? verdict({ speed: ratio >= target, memory: !overweight }) : '',
  ];
}
