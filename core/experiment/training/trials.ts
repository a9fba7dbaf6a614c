import { InputError } from '../../foundation/base/errors';
import type { MetricName } from '../../learn/evaluation/metrics/registry';
import type { TrialModel, Validator } from '../advice/fix-trials';
import type { Dataset } from '../dataset/dataset';
import type { PipelineSource } from '../pipeline/pipeline';
import { crossValidate, summariseFolds } from './cross-validate';
import { estimatorFitter, type RunResources } from './fitters';
import { joinFolds } from './out-of-fold';
import type { FoldOutcome } from './routines';
import { workloadOf, type Workload } from './workload';

/** Fits beside a run's own, for advice. They share its threads and what it reuses. */
export function trialsFor(run: Omit<RunResources, 'onFits'>, own: Dataset, source: PipelineSource): Validator {
  // A thread keeps each workload that it is sent, with the steps fitted on it.
  const workloads = new WeakMap<Dataset, Workload>([[own, run.workload]]);
  const attempt = async (dataset: Dataset, model: TrialModel, metrics: readonly MetricName[], keptFolds: number) => {
    if (!workloads.has(dataset))
      workloads.set(dataset, workloadOf(dataset, source, run.workload.metrics, run.workload.trusted));
    const resources = { ...run, workload: workloads.get(dataset)!, onFits() {} };
    const fitter = estimatorFitter(resources, model.type);
    const [perFold] = await crossValidate(resources, { fitter, candidates: [model], metrics, keptFolds });
    const error = perFold.find((fold: FoldOutcome) => fold.error !== undefined)?.error;
    if (error !== undefined) throw new InputError(error);
    return perFold;
  };
  return {
    async validate(dataset, model, metrics = run.workload.metrics) {
      const perFold = await attempt(dataset, model, metrics, 0);
      return summariseFolds(perFold, metrics);
    },
    async outOfFold(dataset, model) {
      const perFold = await attempt(dataset, model, run.workload.metrics, dataset.folds!.folds);
      return joinFolds(
        workloads.get(dataset)!,
        perFold.flatMap(({ prediction }) => prediction ?? []),
      );
    },
  };
}
