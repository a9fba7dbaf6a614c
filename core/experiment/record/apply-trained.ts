// The one way from a trained model to its predictions. It is synchronous, and can be bundled alone for a page: it reaches
// no fitting, schema, help text or module of Node.

import type { TrainedModel } from './run';
import type { Table } from '../../table/table';
import type { ApplyContext } from '../../learn/steps/context';
import { type Prediction, applyFloor, applyThreshold } from '../../learn/evaluation/prediction';
import { applyStep } from '../../learn/steps/apply';
import { combinerForm } from '../../learn/models/combined/fitted';
import { toMatrix } from '../../learn/steps/matrix';
import { estimatorForm } from '../../learn/models/forms';
import { predictModel } from '../../learn/models/fitted-model';

type Steps = TrainedModel['steps'];

/**
 * `features` holds the run's feature columns, in their training order. Values are on the transformed scale. `stepped`
 * has the outputs of the lists of steps that the caller has applied itself, as it must any with the user's own code.
 */
export function applyTrained(
  trained: TrainedModel,
  features: Table,
  context: ApplyContext,
  stepped?: ReadonlyMap<Steps, Table>,
): Prediction {
  // Members in a row that share one list of steps have it applied once.
  let latest: { readonly steps: Steps; readonly table: Table } | undefined;
  const after = (steps: Steps): Table => {
    if (latest?.steps !== steps)
      latest = {
        steps,
        table: stepped?.get(steps) ?? steps.reduce((table, step) => applyStep(step, table, context), features),
      };
    return latest.table;
  };

  const beforeThreshold = ({ steps, model, members, floor }: TrainedModel): Prediction => {
    if (members) {
      const predictions = members.map((member) => beforeThreshold(member.trained));
      return applyFloor(combinerForm(model.type).combine(model.state, predictions), floor);
    }
    const x = toMatrix(after(steps), { type: model.type, traits: estimatorForm(model.type).traits });
    return applyFloor(predictModel(model, x, context.threads), floor);
  };
  return applyThreshold(beforeThreshold(trained), trained.threshold);
}
