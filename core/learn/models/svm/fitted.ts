import type { Link, ModelForm, Prediction } from '../model';
import { type Machine, type Machines, visitScores } from './machines';
import { couple, pairProbability } from './platt';

/** Each pair of classes, in scikit-learn's order: (0, 1), (0, 2) … (1, 2) … */
export function classPairs(classes: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let a = 0; a < classes; a++) for (let b = a + 1; b < classes; b++) pairs.push([a, b]);
  return pairs;
}

/** Builds a prediction from the machines' scores, a row at a time. */
export interface Reader {
  read(row: number, scores: Float64Array): void;
  readonly prediction: Prediction;
}

export interface Voting {
  readonly classes: number;
  /** A tied vote goes to the class with the larger scores, rather than to the first. */
  readonly breakTies: boolean;
}

/** It has a machine for each of `classPairs`, with a calibration if it gives probabilities. */
export type FittedSvc = Machines & Voting;

/** One against one: each pair's machine casts a vote. */
export function voteReader({ classes, breakTies }: Voting, machines: readonly Machine[], rows: number): Reader {
  const pairs = classPairs(classes);
  const values = new Float64Array(rows);
  const calibrations = machines.flatMap((machine) => machine.calibration ?? []);
  const decision = new Float64Array(classes > 2 ? rows * classes : rows);
  const [votes, margins, standing] = [0, 1, 2].map(() => new Float64Array(classes));

  const readPair = (row: number, scores: Float64Array): void => {
    values[row] = Number(scores[0] >= 0);
    decision[row] = scores[0];
  };
  const readVotes = (row: number, scores: Float64Array): void => {
    votes.fill(0);
    margins.fill(0);
    for (let pair = 0; pair < pairs.length; pair++) {
      const [first, second] = pairs[pair];
      votes[scores[pair] >= 0 ? second : first]++;
      margins[first] -= scores[pair];
      margins[second] += scores[pair];
    }
    // Squeezed to under a third of a vote, the margins order tied classes and overturn nothing.
    for (let k = 0; k < classes; k++) standing[k] = votes[k] + margins[k] / (3 * (Math.abs(margins[k]) + 1));
    const ranking = breakTies ? standing : votes;
    for (let k = 1; k < classes; k++) if (ranking[k] > ranking[values[row]]) values[row] = k;
    decision.set(standing, row * classes);
  };
  const vote = classes === 2 ? readPair : readVotes;
  if (!calibrations.length) return { read: vote, prediction: { values, decision } };
  const probabilities = new Float64Array(rows * classes);
  return {
    read(row, scores) {
      vote(row, scores);
      const seconds = scores.map((score, pair) => pairProbability(calibrations[pair], score));
      couple(pairs, seconds, probabilities.subarray(row * classes, (row + 1) * classes));
    },
    prediction: { values, probabilities, decision },
  };
}

export function valueReader(_extra: object, _machines: readonly Machine[], rows: number): Reader {
  const values = new Float64Array(rows);
  return { read: (row, scores) => void (values[row] = scores[0]), prediction: { values } };
}

export type ReaderFor<Extra> = (extra: Extra, machines: readonly Machine[], rows: number) => Reader;

function formWith<Extra>(link: Link, reader: ReaderFor<Extra>): ModelForm<Machines & Extra> {
  return {
    predict(fitted, x, threads) {
      const { read, prediction } = reader(fitted, fitted.machines, x.rows);
      visitScores(fitted, x, threads, read);
      return prediction;
    },
    // With more than two classes the weights belong to pairs of classes, so no class has its own.
    coefficients: ({ kernel, vectors, machines }) =>
      kernel.type === 'linear' && machines.length === 1
        ? { weights: [vectors], intercepts: [machines[0].intercept], link }
        : undefined,
  };
}

export const svcForm = formWith('decision', voteReader);
export const svrForm = formWith('identity', valueReader);
