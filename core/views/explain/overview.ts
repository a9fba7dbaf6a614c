import type { Run } from '../../experiment/record/run';
import { NOT_CAUSE } from '../../foundation/base/explanation-words';
import { loadExplainable, threadsFor, withExplainer } from './explainer';
import type { Access } from './access';
import type { Scale } from './subject';
import { summaryOf } from './summary';

/** The report's first screen, as plain JSON. */
export interface RunOverview {
  readonly run: string;
  readonly model: string;
  readonly summary: readonly string[];
  /** The strongest first. `effect` is how far the prediction moves, on average, when the column takes another row's value. */
  readonly drivers: readonly { readonly column: string; readonly effect: number; readonly trend?: string }[];
  /** What `effect` is measured in. */
  readonly unit: Scale;
  /** With two classes, the one that a trend speaks of. */
  readonly class?: string;
  readonly note: string;
}

export async function overviewOfRun(
  run: Run,
  options: Access & { readonly model?: string } = {},
): Promise<RunOverview> {
  const explainable = await loadExplainable(run, { model: options.model, final: false }, options);
  const { name } = explainable.predictor.result;
  const [{ headline, detail }, { scale, columns }] = await Promise.all([
    summaryOf(run, name),
    withExplainer(explainable, { ...options, threads: threadsFor(options) }, (explainer) => explainer.drivers()),
  ]);
  return {
    run: run.record.id,
    model: name,
    summary: [headline, detail],
    drivers: columns.map(({ column, effect, trend }) => ({ column, effect, trend })),
    unit: scale,
    class: run.record.positive,
    note: NOT_CAUSE,
  };
}
