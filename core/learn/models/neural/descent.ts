import { InputError } from '../../../foundation/base/errors';
import { indexRange, type RandomState } from '../../../foundation/numeric/random';
import { variance } from '../../../foundation/numeric/summary';
import { takeNumbers } from '../../../table/table';
import { shuffleSplit, type Split, splitSizes, stratifiedSplit } from '../../evaluation/splits';
import { predictFromScores } from '../prediction';
import { totalWeight } from '../weights';
import { outputSums } from './network';
import type { NetworkObjective } from './objective';
import { OUTPUT_LINKS } from './outputs';
import type { NetworkParams } from './params';

/** Where scikit-learn stops slowing down. */
const LEAST_ADAPTIVE_RATE = 1e-6;

interface Optimiser {
  step(): void;
  /** Returns whether to go on, after a pass that may have stalled. */
  endPass(rowsSeen: number, stalled: boolean): boolean;
}

function adam(
  { space, network }: NetworkObjective,
  { learning_rate_init, beta_1, beta_2, epsilon }: NetworkParams,
): Optimiser {
  const count = network.parameters.length;
  const [values, slopes] = [network.parameters.byteOffset, network.gradient.byteOffset];
  const [means, squares] = [0, 1].map(() => space.array(Float64Array, count).byteOffset);
  let steps = 0;
  return {
    step() {
      steps++;
      const rate = (learning_rate_init * Math.sqrt(1 - beta_2 ** steps)) / (1 - beta_1 ** steps);
      space.exports.adamStep(values, slopes, means, squares, count, rate, beta_1, beta_2, epsilon);
    },
    endPass: (_rowsSeen, stalled) => !stalled,
  };
}

function momentum({ space, network }: NetworkObjective, params: NetworkParams): Optimiser {
  const count = network.parameters.length;
  const [values, slopes] = [network.parameters.byteOffset, network.gradient.byteOffset];
  const velocities = space.array(Float64Array, count).byteOffset;
  let rate = params.learning_rate_init;
  return {
    step: () =>
      space.exports.momentumStep(values, slopes, velocities, count, rate, params.momentum, params.nesterovs_momentum),
    endPass(rowsSeen, stalled) {
      if (params.learning_rate === 'invscaling') rate = params.learning_rate_init / (rowsSeen + 1) ** params.power_t;
      if (!stalled) return true;
      if (params.learning_rate !== 'adaptive' || rate <= LEAST_ADAPTIVE_RATE) return false;
      rate /= 5;
      return true;
    },
  };
}

/** Mini-batch descent, with scikit-learn's order of random draws and rule for stopping. Returns whether it converged. */
export function descendInBatches(
  objective: NetworkObjective,
  params: NetworkParams,
  batchRows: number,
  random: RandomState,
): boolean {
  const { parameters } = objective.network;
  const split = params.early_stopping ? holdBack(objective, params.validation_fraction, random) : undefined;
  const optimiser = (params.solver === 'adam' ? adam : momentum)(objective, params);
  const kept = split && parameters.slice();
  const rows = split?.train ?? indexRange(objective.training.x.rows);
  let best = -Infinity;
  let idlePasses = 0;
  let going = true;
  for (let pass = 1; going && pass <= params.max_iter; pass++) {
    if (params.shuffle) random.shuffle(rows);
    let loss = 0;
    for (let first = 0; first < rows.length; first += batchRows) {
      const batch = rows.subarray(first, first + batchRows);
      loss += objective.evaluate(batch) * batch.length;
      optimiser.step();
    }
    if (Number.isNaN(loss)) break;
    const merit = split ? validationScore(objective, split.test) : -loss / rows.length;
    idlePasses = merit < best + params.tol ? idlePasses + 1 : 0;
    if (merit > best) {
      best = merit;
      kept?.set(parameters);
    }
    const stalled = idlePasses > params.n_iter_no_change;
    going = optimiser.endPass(pass * rows.length, stalled);
    if (stalled) idlePasses = 0;
  }
  if (kept && best > -Infinity) parameters.set(kept);
  return !going;
}

function holdBack({ training: { y, classes } }: NetworkObjective, share: number, random: RandomState): Split {
  const sizes = splitSizes(y.length, { test_size: share });
  if (Math.min(sizes.train, sizes.test) < 2) {
    throw new InputError(
      `Early stopping would hold back ${sizes.test} of ${y.length} rows, and each part needs 2; change validation_fraction or turn early_stopping off.`,
    );
  }
  return classes.length === 2 ? stratifiedSplit(y, sizes, random) : shuffleSplit(y.length, sizes, random);
}

/** Accuracy, or R². */
function validationScore({ space, network, training }: NetworkObjective, rows: Int32Array): number {
  const truth = takeNumbers(training.y, rows);
  const isClassifier = training.classes.length > 0;
  const weights = training.weights && takeNumbers(training.weights, rows);
  const total = totalWeight({ y: truth, weights });
  let errors = 0;
  for (let first = 0; first < rows.length; first += network.capacity) {
    const sums = outputSums(space.exports, network, training.x.columns, rows.subarray(first, first + network.capacity));
    predictFromScores(OUTPUT_LINKS[network.output], sums, network.sizes.at(-1)!).values.forEach((value, i) => {
      const error = isClassifier ? Number(value !== truth[first + i]) : (value - truth[first + i]) ** 2;
      errors += error * (weights?.[first + i] ?? 1);
    });
  }
  if (isClassifier) return (total - errors) / total;
  const spread = variance(truth, 0, weights) * total;
  return spread ? 1 - errors / spread : Number(errors === 0);
}
