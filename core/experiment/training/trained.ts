import type { Table } from '../../table/table';
import { applyThreshold } from '../../learn/evaluation/threshold';
import { predictModel } from '../../learn/models/fitted-model';
import type { Prediction } from '../../learn/models/model';
import { modelOfType } from '../../learn/models/registry';
import type { TrainedModel } from '../record/run';
import { applySteps } from '../../learn/steps/chain';
import { toMatrix } from '../../learn/steps/matrix';
import type { StepContext } from '../../learn/steps/step';

/** `features` holds the run's feature columns, in their training order. Values are on the transformed scale. */
export async function predictTrained(
  { steps, model, threshold }: TrainedModel,
  features: Table,
  context: StepContext,
): Promise<Prediction> {
  const x = toMatrix(await applySteps(steps, features, context), modelOfType(model.type));
  return applyThreshold(predictModel(model, x, context.threads), threshold);
}
