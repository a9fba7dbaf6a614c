// How a change in a model's scores is carried to its output. Between two rows, each score's contributions are multiplied
// by the output's average slope in that score, so that they still add up. This is the rescale rule of DeepLIFT and SHAP.
import { sigmoid, softmaxRows } from '../../../learn/models/prediction';
import { dot } from '../../../foundation/numeric/vectors';
import { mean } from '../../../foundation/numeric/summary';
import type { Link } from '../../../learn/models/model';

export interface OutputLink {
  /** The scores that the output depends on. */
  readonly scores: readonly number[];
  /** For a curved link, the straight one beneath it and what that measures. */
  readonly raw?: { readonly link: OutputLink; readonly scale: 'log-odds' | 'log' | 'score' };
  output(scores: Float64Array): number;
  /** One for each score. Times the scores' changes, they add up to the output's. */
  slopes(from: Float64Array, to: Float64Array): ArrayLike<number>;
}

export function secant(curve: (score: number) => number, from: number, to: number): number {
  const nudge = Math.abs(to - from) < 1e-9 ? 1e-6 : 0;
  return (curve(to + nudge) - curve(from - nudge)) / (to - from + 2 * nudge);
}

function straight(score: number, slope = 1): OutputLink {
  return { scores: [score], output: (scores) => slope * scores[0], slopes: () => [slope] };
}

function curved(curve: (score: number) => number, slope: number, scale: 'log-odds' | 'log'): OutputLink {
  const ofScore = (score: number): number => curve(slope * score);
  return {
    scores: [0],
    raw: { link: straight(0, slope), scale },
    output: (scores) => ofScore(scores[0]),
    slopes: (from, to) => [secant(ofScore, from[0], to[0])],
  };
}

/** More would only shrink what is spread afterwards: the contributions add up with any number. */
const PATH_POINTS = 16;

/** Averages the gradient along the straight path, and spreads what little that misses along the change itself. */
function softmax(count: number, k: number): OutputLink {
  const output = (scores: Float64Array): number => softmaxRows(scores.slice(), count)[k];
  return {
    scores: Array.from({ length: count }, (_, score) => score),
    raw: { link: straight(k), scale: 'score' },
    output,
    slopes(from, to) {
      const change = to.map((score, at) => score - from[at]);
      const slopes = new Float64Array(count);
      const shares = new Float64Array(count);
      for (let point = 0.5; point < PATH_POINTS; point++) {
        for (let at = 0; at < count; at++) shares[at] = from[at] + (change[at] * point) / PATH_POINTS;
        softmaxRows(shares, count);
        for (let at = 0; at < count; at++) slopes[at] += (shares[k] * (Number(at === k) - shares[at])) / PATH_POINTS;
      }
      const common = mean(change);
      const centred = change.map((value) => value - common);
      const length = dot(centred, centred);
      const missed = output(to) - output(from) - dot(slopes, change);
      return length < 1e-12 ? slopes : slopes.map((slope, at) => slope + (missed * centred[at]) / length);
    },
  };
}

/** From `scores` scores to the output for the `k`th of the classes fitted. Undefined where there is no closed form. */
export function outputLink(link: Link, scores: number, k: number): OutputLink | undefined {
  // A single score speaks for the second class.
  const sign = k === 1 ? 1 : -1;
  switch (link) {
    case 'identity':
      return straight(0);
    case 'log':
      return curved(Math.exp, 1, 'log');
    case 'logit':
      return curved(sigmoid, sign, 'log-odds');
    case 'half-logit':
      return curved(sigmoid, 2 * sign, 'log-odds');
    case 'shares':
      return straight(k);
    case 'softmax':
      return softmax(scores, k);
    case 'decision':
      return scores > 1 ? straight(k) : straight(0, sign);
    case 'sigmoids':
      return scores > 1 ? undefined : curved(sigmoid, sign, 'log-odds');
    case 'ramps':
      return undefined;
  }
}
