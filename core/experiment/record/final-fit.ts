import { countOf } from '../../foundation/base/text';
import type { FinalNote, InputColumn, Run, TrainedModel } from './run';

export type { FinalNote };

/** A model as it meets new data. */
export interface ModelInUse {
  readonly trained: TrainedModel;
  /** The feature columns, as the rows that it was fitted on had them. */
  readonly inputs: readonly InputColumn[];
  /** Set when it is the final fit, and not the one that was tested. */
  readonly final?: FinalNote;
}

/** The model's final fit if it has one. */
export async function modelInUse(run: Run, name: string): Promise<ModelInUse> {
  const final = run.finalFits?.find(({ model }) => model === name);
  return final ? { ...(await run.finalFit!(name)), final } : testedModel(run, name);
}

/** The fit that the held-out rows judged, which a report's scores and charts are always of. */
export async function testedModel(run: Run, name: string): Promise<ModelInUse> {
  const [trained, { inputs }] = await Promise.all([run.trained(name), run.rows()]);
  return { trained, inputs };
}

export function describeFinal({ model, rows, undersampled }: FinalNote): string {
  const extent = undersampled
    ? `${countOf(rows, 'row')}, undersampled from all the labelled ones`
    : `all ${countOf(rows, 'labelled row')}`;
  return `This is the final fit of ${model}, on ${extent}. The run’s scores are those of the tested fit.`;
}
