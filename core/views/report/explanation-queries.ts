import { memberNames } from '../../experiment/pipeline/members';
import { blendGain } from '../../experiment/record/blend-gain';
import type { Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import { coverageOf } from '../explain/coverage';
import type { Explainer } from '../explain/explainer';
import { usingExplainer, type ExplainerAccess } from '../explain/kept-explainers';
import { learningCurveOf } from '../explain/learning-curve';
import { segmentsOf } from '../explain/segments';
import { inOwnUnit, summaryOf } from '../explain/summary';
import { isOneTree, TREE_DIAGRAM } from '../explain/tree-diagram';
import { contributionsOfCells, fieldsOf, whatIf, type OfCells } from '../explain/what-if';
import { exampleOf, type ExampleOrder } from './examples';
import type { ImportanceOptions } from './importance';
import { scoredRows, targetClassesOf, type Part } from './scored-rows';
import { featuresOnLines } from '../../experiment/dataset/run-data';

export type QueryContext = ImportanceOptions & ExplainerAccess;

export interface OfModel {
  readonly model: string;
}

/** The report speaks of the fit that the held-out rows judged, even where a final fit has since been made. */
function judged<Result>(
  run: Run,
  model: string,
  context: QueryContext,
  work: (explainer: Explainer) => Promise<Result>,
) {
  return usingExplainer(run, { model, final: false }, context, work);
}

export const EXPLANATION_QUERIES = {
  summary: (run: Run, { model }: OfModel) => summaryOf(run, model),

  /** What the run's blend gains over the best single model and the simplest. null without one. */
  blend: async (run: Run, _query: object) => blendGain(run.record)?.sentence ?? null,

  async members(run: Run, { model }: OfModel) {
    const spec = run.pipeline.models.find(({ name }) => name === model);
    return spec ? memberNames(spec) : [];
  },

  drivers: (run: Run, { model }: OfModel, context: QueryContext) =>
    judged(run, model, context, (explainer) => explainer.drivers()),

  dependence: (run: Run, { model, column }: OfModel & { readonly column: string }, context: QueryContext) =>
    judged(run, model, context, (explainer) => explainer.dependence(column)),

  /** The levels beneath split `from`. null for a model that is not one tree. */
  tree: (run: Run, { model, from }: OfModel & { readonly from: number }, context: QueryContext) =>
    judged(run, model, context, async ({ subject, pool, predictor }) =>
      isOneTree(subject) ? pool.run(TREE_DIAGRAM, subject, { from, inputs: predictor.inputs }) : null,
    ),

  async example(run: Run, { model, order, rank }: OfModel & { readonly order: ExampleOrder; readonly rank: number }) {
    return exampleOf(await scoredRows(run, model, 'test'), targetClassesOf(run.record), order, rank);
  },

  /** `part` says where to look first. `wasSeen` is set for a row that the model was fitted on. */
  async row(
    run: Run,
    { model, part, line }: OfModel & { readonly part: Part; readonly line: number },
    context: QueryContext,
  ) {
    const { train, test } = await run.rows();
    const rows = (part === 'test' ? [test, train] : [train, test]).find(({ lines }) => lines.includes(line));
    if (!rows) throw new InputError(`No row of this run is at ${line}; choose another.`);
    const at = rows.lines.indexOf(line);
    const own: Part = rows === test ? 'test' : 'outOfFold';
    const table = await featuresOnLines(run, own, [line], context);
    return {
      part: own,
      id: rows.ids?.[at],
      actual: inOwnUnit(run.record, rows.y.slice(at, at + 1))[0],
      wasSeen: rows === train || run.record.rows.test === 0,
      fields: await judged(run, model, context, async (explainer) => fieldsOf(explainer, table, 0)),
    };
  },

  whatIf: (run: Run, query: OfModel & OfCells, context: QueryContext) =>
    judged(run, query.model, context, (explainer) => whatIf(explainer, query)),

  contributions: (
    run: Run,
    query: OfModel & OfCells & { readonly k: number; readonly raw: boolean },
    context: QueryContext,
  ) => judged(run, query.model, context, (explainer) => contributionsOfCells(explainer, query, run, context)),

  coverage: (run: Run, { model, level }: OfModel & { readonly level: number }, context: QueryContext) =>
    judged(run, model, context, async (explainer) =>
      coverageOf(run, model, await explainer.calibration(run, context), level),
    ),

  segments: (run: Run, { model }: OfModel, context: QueryContext) => segmentsOf(run, model, context),

  learning: (run: Run, { model }: OfModel, context: QueryContext) => learningCurveOf(run, model, context),
};
