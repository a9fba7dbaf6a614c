import type { Prediction } from '../../learn/models/model';
import { applySteps, runsUserCode } from '../../learn/steps/chain';
import type { StepContext } from '../../learn/steps/context';
import type { Table } from '../../table/table';
import { type TrainedModel, estimatorsOf } from '../record/run';
import { applyTrained } from '../record/apply-trained';
import { timeLimit } from '../../learn/steps/time-limit';

/** `applyTrained` with what needs Node: the user's own steps, and a time limit on their patterns. */
export async function predictTrained(
  trained: TrainedModel,
  features: Table,
  context: StepContext,
): Promise<Prediction> {
  const stepped = new Map<TrainedModel['steps'], Table>();
  for (const { steps } of estimatorsOf(trained)) {
    if (steps.some(runsUserCode) && !stepped.has(steps)) stepped.set(steps, await applySteps(steps, features, context));
  }
  return applyTrained(trained, features, { ...context, timeLimit }, stepped);
}
