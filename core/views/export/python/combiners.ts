import { InputError } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import type { WrittenEstimator } from '../../../learn/models/common-params';
import { modelOfType } from '../../../learn/models/registry';
import { membersParamOf } from '../../../experiment/pipeline/members';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import { chooseModel } from '../../../experiment/record/choose-model';
import type { Run } from '../../../experiment/record/run';
import { keywordsOf } from './arguments';
import type { Labels } from './labels';
import { supplyPython } from './library';
import { estimatorOf } from './models';
import { call, type Call, type Expr, list, literal, pair, text } from './syntax';

const stackWithArrays = (kind: string): string => `class Array${kind}(${kind}, auto_wrap_output_keys=None):
    """Shows its last model arrays throughout. With pandas output, scikit-learn's warns at every prediction."""`;

supplyPython({
  source: `${stackWithArrays('StackingClassifier')}


${stackWithArrays('StackingRegressor')}


class TemperatureScaled(CalibratedClassifierCV):
    """scikit-learn's temperature scaling looks up y[0], which a split column may lack."""

    def fit(self, X, y):
        return super().fit(X, np.asarray(y))`,
});

/** A member's name as a part of a pipeline, and its code. */
export type MemberCode = readonly [name: string, value: Expr];

/** The scikit-learn estimator for a combiner with these parameters. Tuned weights are written as the run found them. */
export function combinerCall(
  run: Run,
  model: ModelSpec,
  params: Params,
  members: readonly MemberCode[],
  labels: Labels,
): Call {
  const declared = modelOfType(model.type);
  const param = membersParamOf(model.type)!;
  const changes = {
    [param]: Array.isArray(params[param])
      ? list(members.map(([name, value]) => pair(text(name), value)))
      : members[0][1],
    weights: params.weights === 'tune' ? literal(chooseModel(run.record, model.name).best_params.weights) : undefined,
  };
  if ('weights' in params) return { callee: model.type, args: keywordsOf(declared, params, changes) };

  if (run.record.data.weight !== undefined) {
    throw new InputError(
      `The model ${quote(model.name)} is a ${model.type} with data.weight, which the script cannot pass to both of its stages; export another model, or export to ONNX.`,
    );
  }
  const final = params.final_estimator as Required<WrittenEstimator> | undefined;
  // Indexes of classes are all that a stack's last model is shown.
  const { classes } = run.record;
  const byIndex = { classes, labels: { ...labels, of: (label: string) => String(classes.indexOf(label)) } };
  const stated = {
    ...(final ? { final_estimator: estimatorOf(final.type, final.params, byIndex) } : { ensemble: 'False' }),
    cv: innerFolds(run),
  };
  const triesTemperature = [params, ...(model.search?.candidates ?? [])].some(({ method }) => method === 'temperature');
  const callee = final ? `Array${model.type}` : triesTemperature ? 'TemperatureScaled' : model.type;
  return { callee, args: keywordsOf(declared, params, changes, stated) };
}

/** The script's own list of folds fits only the whole training set, and a combiner also splits a part of it. */
function innerFolds({ record, pipeline: { cv } }: Run): Expr {
  const kind = record.validation?.kind;
  if (!cv || (kind !== 'stratified' && kind !== 'plain')) return '5';
  const shuffled = cv.shuffle || cv.repeats > 1 ? { shuffle: 'True', random_state: String(cv.seed) } : {};
  return call(kind === 'stratified' ? 'StratifiedKFold' : 'KFold', [], { n_splits: String(cv.folds), ...shuffled });
}
