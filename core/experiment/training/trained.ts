import { applyFloor } from '../../learn/evaluation/prediction';
import { applyThreshold } from '../../learn/evaluation/threshold';
import { predictModel } from '../../learn/models/fitted-model';
import type { Prediction } from '../../learn/models/model';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { applySteps } from '../../learn/steps/chain';
import type { StepContext } from '../../learn/steps/context';
import { toMatrix } from '../../learn/steps/matrix';
import type { Table } from '../../table/table';
import type { TrainedModel } from '../record/run';

/**
 * The one way from a trained model to its predictions. `features` holds the run's feature columns, in their training
 * order. Values are on the transformed scale.
 */
export async function predictTrained(
  trained: TrainedModel,
  features: Table,
  context: StepContext,
): Promise<Prediction> {
  return applyThreshold(await beforeThreshold(trained, stepping(features, context), context), trained.threshold);
}

type Stepping = (steps: TrainedModel['steps']) => Promise<Table>;

/** Members in a row that share one list of steps have it applied once. */
function stepping(features: Table, context: StepContext): Stepping {
  let latest: { readonly steps: TrainedModel['steps']; readonly table: Promise<Table> } | undefined;
  return (steps) => {
    if (latest?.steps !== steps) latest = { steps, table: applySteps(steps, features, context) };
    return latest.table;
  };
}

async function beforeThreshold(
  { steps, model, members, floor }: TrainedModel,
  stepped: Stepping,
  context: StepContext,
): Promise<Prediction> {
  if (!members) {
    const x = toMatrix(await stepped(steps), modelOfType(model.type));
    return applyFloor(predictModel(model, x, context.threads), floor);
  }
  const predictions: Prediction[] = [];
  for (const { trained } of members) predictions.push(await beforeThreshold(trained, stepped, context));
  return applyFloor(combinerOfType(model.type)!.combine(model.state, predictions), floor);
}
