import { packRows } from '../../../foundation/numeric/packing';
import { indexRange } from '../../../foundation/numeric/random';
import type { FitContext, Matrix, SharedWork, TrainingSet } from '../model';
import type { Reader, ReaderFor } from './fitted';
import { type KernelFunction, originFor } from './kernel-function';
import { type Machine, type Machines, visitScores } from './machines';
import { type KernelParams, settingsFor } from './params';
import { type SvmSettings, trainMachines } from './training';

/** What sets classification and regression apart. `Extra` is what a fitted model holds beside its machines. */
interface Purpose<P, Extra> {
  settings(params: P, training: TrainingSet): Pick<SvmSettings, 'costs' | 'epsilon' | 'calibrationSeed'>;
  extra(params: P, training: TrainingSet): Extra;
  readonly reader: ReaderFor<Extra>;
}

/** Coefficients and predictions held at once; a larger search goes in parts. */
const GROUP_NUMBERS = 2 ** 23;

const STOPPED_SHORT = 'The solver did not converge; scale the columns, lower C or raise max_iter.';

/** The fitting and the shared search of a support-vector model. */
export function kernelModel<P extends KernelParams, Extra>(purpose: Purpose<P, Extra>) {
  const resolver = (training: TrainingSet) => {
    const common = settingsFor(training.x);
    return (params: P): SvmSettings => ({ ...common(params), ...purpose.settings(params, training) });
  };

  /** Every candidate starts from zero, as it would alone. What they share is the dot products and each kernel's values. */
  const sharedWork: SharedWork<P> = {
    isExact: true,
    groupKey: (params) => `${params.kernel === 'rbf'} ${params.cache_size}`,
    predictGroup(candidates, training, held, context) {
      const settings = candidates.map(resolver(training));
      const origin = originFor(settings[0].kernel, training.x.columns);
      const keys = settings.map(({ kernel }) => JSON.stringify(kernel));
      const order = [...keys.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
      const atOnce = Math.ceil(GROUP_NUMBERS / ((training.x.rows + held.rows) * (training.classes.length + 1)));
      for (let first = 0; first < order.length; first += atOnce) {
        const part = order.slice(first, first + atOnce);
        const byKernel = new Map<string, { candidate: number; machines: Machine[]; reader: Reader }[]>();
        const course = { training, origin, candidates: part.map((candidate) => settings[candidate]) };
        const outcomes = trainMachines(course, context.threads);
        outcomes.forEach((outcome, index) => {
          const candidate = part[index];
          if ('error' in outcome) return context.fail(candidate, outcome.error);
          if (!outcome.converged) context.warn(candidate, STOPPED_SHORT);
          const { machines } = outcome;
          const reader = purpose.reader(purpose.extra(candidates[candidate], training), machines, held.rows);
          if (!byKernel.has(keys[candidate])) byKernel.set(keys[candidate], []);
          byKernel.get(keys[candidate])!.push({ candidate, machines, reader });
        });
        for (const fits of byKernel.values()) {
          const machines = fits.flatMap((fit) => fit.machines);
          const all = keepSupport(settings[fits[0].candidate].kernel, origin, training.x, machines);
          const own = new Float64Array(fits[0].machines.length);
          visitScores(all, held, context.threads, (row, scores) => {
            for (let fit = 0, at = 0; fit < fits.length; fit++) {
              for (let m = 0; m < own.length; m++) own[m] = scores[at++];
              fits[fit].reader.read(row, own);
            }
          });
          for (const { candidate, reader } of fits) context.done(candidate, reader.prediction);
        }
      }
    },
  };

  return {
    sharedWork,
    fit(params: P, training: TrainingSet, context: FitContext): Machines & Extra {
      const settings = resolver(training)(params);
      const origin = originFor(settings.kernel, training.x.columns);
      const [outcome] = trainMachines({ training, origin, candidates: [settings] }, context.threads);
      if ('error' in outcome) throw outcome.error;
      if (!outcome.converged) context.warn(STOPPED_SHORT);
      return {
        ...keepSupport(settings.kernel, origin, training.x, outcome.machines),
        ...purpose.extra(params, training),
      };
    },
  };
}

/** Keeps only what prediction needs of machines whose support is given as rows of `x`. */
function keepSupport(kernel: KernelFunction, origin: Float64Array, x: Matrix, machines: readonly Machine[]): Machines {
  const features = x.columns.length;
  if (kernel.type === 'linear') {
    const vectors = new Float64Array(machines.length * features);
    const collapsed = machines.map((machine, index) => {
      const { support, coefficients } = machine;
      x.columns.forEach((column, feature) => {
        let weight = 0;
        for (let i = 0; i < support.length; i++) weight += coefficients[i] * column[support[i]];
        vectors[index * features + feature] = weight;
      });
      return { ...machine, support: Int32Array.of(index), coefficients: Float64Array.of(1) };
    });
    return { kernel, features, origin, vectors, machines: collapsed };
  }
  const places = new Int32Array(x.rows);
  for (const { support } of machines) for (let i = 0; i < support.length; i++) places[support[i]] = 1;
  const rows = indexRange(x.rows).filter((row) => places[row]);
  rows.forEach((row, place) => (places[row] = place));
  return {
    kernel,
    features,
    origin,
    vectors: packRows(x.columns, rows, new Float64Array(rows.length * features)),
    machines: machines.map((machine) => ({ ...machine, support: machine.support.map((row) => places[row]) })),
  };
}
