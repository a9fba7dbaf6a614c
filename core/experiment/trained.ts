import type { Table } from '../data/table';
import { applyThreshold } from '../evaluation/threshold';
import { predictModel } from '../models/fitted-model';
import type { Prediction } from '../models/model';
import { modelOfType } from '../models/registry';
import type { TrainedModel } from '../record/run';
import { applySteps } from '../steps/chain';
import { toMatrix } from '../steps/matrix';
import type { StepContext } from '../steps/step';

/** `features` holds the run's feature columns, in their training order. Values are on the transformed scale. */
export async function predictTrained(
  { steps, model, threshold }: TrainedModel,
  features: Table,
  context: StepContext,
): Promise<Prediction> {
  const x = toMatrix(await applySteps(steps, features, context), modelOfType(model.type));
  return applyThreshold(predictModel(model, x, context.threads), threshold);
}
