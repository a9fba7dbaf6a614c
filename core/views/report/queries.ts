import { chooseModel } from '../../experiment/record/choose-model';
import { confusionMatrix } from '../../learn/evaluation/confusion';
import { positiveProbabilities } from '../../learn/evaluation/prediction';
import { MODELS } from '../../learn/models/registry';
import { allModels, baselineOf } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import { classReport, thresholdTable } from './class-report';
import { coefficientsOf } from './coefficients';
import { differencesOnTestRows } from './compare-tests';
import { EXPLANATION_QUERIES, type OfModel, type QueryContext } from './explanation-queries';
import { permutationImportance } from './importance';
import { residualPlot } from './residuals';
import { listRows, type RowSelection } from './row-list';
import { targetClassesOf, scoredRows, type Part } from './scored-rows';
import { cellsOnLines } from './source-rows';
import { computeCurves } from './routines';

interface OfPart extends OfModel {
  readonly part: Part;
}

/** Everything that a report shows beyond the run record. Answers are plain JSON, and small whatever the size of the data. */
const QUERIES = {
  ...EXPLANATION_QUERIES,

  /** What each type of model in the run is, in two sentences. */
  async summaries(run: Run, _query: object) {
    const types = new Set(allModels(run.record).map(({ type }) => type));
    return MODELS.filter(({ type }) => types.has(type)).map(({ type, summary }) => ({ type, summary }));
  },

  /** The model against the baseline, on the test rows and the leading metric. null when that cannot be told. */
  async lift(run: Run, { model }: OfModel, { signal }: QueryContext) {
    const baseline = baselineOf(run.record);
    if (baseline?.status !== 'ok') return null;
    const [own, reference] = [chooseModel(run.record, model), baseline].map((result) => ({ run, result }));
    return (await differencesOnTestRows(own, reference, [run.record.metrics[0]], signal)).at(0) ?? null;
  },

  async classes(run: Run, { model, part }: OfPart) {
    const { y, weights, prediction } = await scoredRows(run, model, part);
    const matrix = (each?: Float64Array) => confusionMatrix(y, prediction.values, run.record.classes.length, each);
    return classReport(matrix(), weights && matrix(weights));
  },

  async curves(run: Run, { model, part }: OfPart, { signal }: QueryContext) {
    const { y, weights, prediction } = await scoredRows(run, model, part);
    return computeCurves({ y, weights, prediction, classCount: run.record.classes.length }, signal);
  },

  /** Only ever from out-of-fold predictions, so that the test rows choose nothing. null without two classes and probabilities. */
  async thresholds(run: Run, { model }: OfModel) {
    const { positive } = targetClassesOf(run.record);
    if (positive === undefined || !run.record.validation) return null;
    const { y, weights, prediction } = await scoredRows(run, model, 'outOfFold');
    return prediction.probabilities
      ? thresholdTable(y, positiveProbabilities(prediction, positive), positive, weights)
      : null;
  },

  async rows(run: Run, { model, part, ...selection }: OfPart & RowSelection) {
    return listRows(await scoredRows(run, model, part), targetClassesOf(run.record), selection);
  },

  /** Apart from `rows`, because it has to read the data file, which may be slow, changed or gone. */
  async cells(run: Run, { part, lines }: { part: Part; lines: readonly number[] }, context: QueryContext) {
    return cellsOnLines(run, part, lines, context);
  },

  async residuals(run: Run, { model }: OfModel) {
    return residualPlot(await scoredRows(run, model, 'test'));
  },

  async coefficients(run: Run, { model }: OfModel) {
    if (chooseModel(run.record, model).repeats) return null;
    return coefficientsOf(await run.trained(model), targetClassesOf(run.record));
  },

  async importance(run: Run, { model }: OfModel, context: QueryContext) {
    return permutationImportance(run, model, context);
  },
};

type Queries = typeof QUERIES;
export type QueryKind = keyof Queries;
export type QueryOf<Kind extends QueryKind> = { readonly kind: Kind } & Parameters<Queries[Kind]>[1];
export type Query = { [Kind in QueryKind]: QueryOf<Kind> }[QueryKind];
export type Answer<Kind extends QueryKind> = Awaited<ReturnType<Queries[Kind]>>;

export function answerQuery<Kind extends QueryKind>(
  run: Run,
  query: QueryOf<Kind>,
  context: QueryContext,
): Promise<Answer<Kind>> {
  const answer = QUERIES[query.kind] as (run: Run, query: unknown, context: QueryContext) => Promise<Answer<Kind>>;
  return answer(run, query, context);
}
