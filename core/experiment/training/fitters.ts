import type { MetricName } from '../../learn/evaluation/metrics/registry';
import { estimatorOfType } from '../../learn/models/registry';
import type { ModelSpec } from '../pipeline/pipeline';
import type { ModelResult } from '../record/record';
import type { TrainedModel } from '../record/run';
import { FIT_COMBINER, SCORE_COMBINER, type MemberPredictions } from './combiner-routines';
import type { FitResources, Fits, Fitter } from './fitter';
import { stepsKey } from './prepare';
import type { Reuse } from './reuse/reuse';
import { FIT_FINAL, SCORE_GROUP } from './routines';
import { fitBytes, type Workload } from './workload';

/** What a model is trained with. */
export interface RunResources extends FitResources {
  readonly reuse?: Reuse;
  onFits(fits: Fits): void;
}

/** The run's metrics, and the one that breaks the ties of this model's search. */
export function metricsOf({ metrics }: Workload, { search }: Pick<ModelSpec, 'search'>): readonly MetricName[] {
  return search?.tie_break ? [...new Set([...metrics, search.tie_break])] : metrics;
}

export function estimatorFitter(resources: RunResources, type: string): Fitter {
  const { pool, workload, keep, reuse } = resources;
  const { sharedWork } = estimatorOfType(type);
  const bytes = fitBytes(workload);
  const fitter: Fitter = {
    type,
    groupKey: ({ params, steps }, index) => `${stepsKey(steps)} ${sharedWork ? sharedWork.groupKey(params) : index}`,
    scoreFold(group, order, urgent) {
      const candidates = group.map(({ params }) => params);
      const { steps } = group[0];
      const affinity = steps.length ? `${order.fold} ${order.share} ${stepsKey(steps)}` : undefined;
      return pool.run(SCORE_GROUP, workload, { ...order, type, steps, candidates }, { urgent, bytes, affinity });
    },
    fitFinal({ params, steps }, order, urgent) {
      const affinity = steps.length ? stepsKey(steps) : undefined;
      return pool.run(FIT_FINAL, workload, { ...order, type, params, steps, keep }, { urgent, bytes, affinity });
    },
  };
  return reuse?.around(fitter, resources, { isExact: !sharedWork || sharedWork.isExact === true }) ?? fitter;
}

export interface Member {
  readonly result: ModelResult;
  readonly trained?: TrainedModel;
  readonly asMember?: MemberPredictions;
}

/** Every member must have finished. */
export function combinerFitter(resources: RunResources, model: ModelSpec, members: readonly Member[]): Fitter {
  const { pool, workload, keep, reuse } = resources;
  const { type } = model;
  const given = {
    type,
    members: members.map(({ asMember }) => asMember!),
    memberTypes: members.map(({ result }) => result.type),
  };
  const metrics = metricsOf(workload, model);
  const stage = { ...given, workload: { ...workload, metrics } };
  const bare: Fitter = {
    type,
    groupKey: () => '',
    scoreFold: (group, order) =>
      pool.run(SCORE_COMBINER, stage, { ...order, candidates: group.map(({ params }) => params) }, { urgent: true }),
    fitFinal: ({ params }, order) => pool.run(FIT_COMBINER, stage, { ...order, params }, { urgent: true }),
  };
  const fitter = reuse?.around(bare, resources, { isExact: true, inputs: [given, metrics] }) ?? bare;
  return {
    ...fitter,
    async fitFinal(candidate, order, urgent) {
      const outcome = await fitter.fitFinal(candidate, order, urgent);
      const parts = members.map(({ result, trained }) => ({ name: result.name, trained: trained! }));
      return { ...outcome, trained: keep ? { ...outcome.trained!, members: parts } : undefined };
    },
  };
}
