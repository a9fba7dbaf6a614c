import { countOf, quote, quoteList } from '../../../foundation/base/text';
import { memberNames } from '../../pipeline/members';
import { heldOutName } from '../../record/record';
import { balanceOf } from '../../guide/balance';
import { sum } from '../../../foundation/numeric/summary';
import { formatScore } from '../../../learn/evaluation/metrics/registry';
import { scorePrediction } from '../../../learn/evaluation/score';
import { rowsWhere } from '../../../learn/evaluation/strata';
import { positiveProbabilities } from '../../../learn/evaluation/prediction';
import { tuneThreshold } from '../../../learn/evaluation/threshold';
import { takeNumbers } from '../../../table/table';
import {
  modelsInView,
  namesOf,
  outOfFoldOf,
  percent,
  type Check,
  type Contender,
  type Evidence,
  type Observation,
} from '../check';
import { isSampler, rareClassFixes } from '../edits';

/** A model needs no help if its balanced accuracy is this high, and a tuned threshold would add under a point. */
const FOUND_ANYWAY = 0.8;
const LEAST_GAIN = 0.01;
/** A model that finds half of a class misses five rows running 3% of the time. Missing fewer says nothing. */
const LEAST_MISSED = 5;

/** Fires when a class is rare and a model has no threshold, weights or sampling to make up for it. */
export const imbalance: Check = {
  code: 'imbalance',
  explanation:
    'Left alone, a model can score a high accuracy while hardly ever finding the rare class. Judge it by recall, precision or ROC AUC, and make it attend to that class.',
  inspect(evidence) {
    const { pipeline, record, contenders, leader } = evidence;
    const counts = record.class_counts?.all;
    if (!counts) return [];
    const { rarest, commonest, isImbalanced } = balanceOf(counts);
    if (!isImbalanced) return [];

    const share = (k: number): string => percent(counts[k] / sum(counts));
    const title = `${quote(record.classes[rarest])} is a rare class`;
    const facts = `Only ${share(rarest)} of the rows are ${quote(record.classes[rarest])}, so always guessing ${quote(record.classes[commonest])} would score ${share(commonest)} accuracy.`;
    const despite = (remedy: string, model = leader): Observation[] => {
      const given = model?.result.confusion?.[rarest];
      if (!given || given[rarest] > 0 || sum(given) === 0)
        return [{ title, message: `${facts} This is already handled: ${remedy}.`, handled: true }];
      if (sum(given) < LEAST_MISSED || evidence.open('one-class-predictions', 'no-better-than-baseline').length)
        return [];
      const missed = `none of its ${countOf(sum(given), `${heldOutName(record)} row`)} is found`;
      return [{ title, message: `${facts} Although ${remedy}, ${missed}.`, severity: 'info' }];
    };
    if (pipeline.split.undersample) return despite('the training rows are undersampled');

    const neglecting = modelsInView(evidence).filter((contender) => !remedyOf(contender));
    const attentive = leader ?? (neglecting.length ? undefined : contenders[0]);
    const remedy = attentive && (remedyOf(attentive) ?? remedyOfMembers(attentive, evidence));
    if (remedy) return despite(`${attentive.spec.name} ${remedy}`, attentive);
    if (neglecting.length === 0) return [];
    const trial = tryThreshold(evidence);
    if (trial && trial.before >= FOUND_ANYWAY && trial.after - trial.before < LEAST_GAIN) return [];
    const worth =
      trial && trial.after > trial.before
        ? ` Tried on its out-of-fold predictions, a tuned threshold takes the balanced accuracy of ${leader!.spec.name} from ${formatScore(trial.before)} to ${formatScore(trial.after)}.`
        : '';
    return [
      {
        title,
        message: `${facts} Nothing makes up for that in ${quoteList(namesOf(neglecting), 3)}.${worth}`,
        models: namesOf(neglecting),
        setting: ['data', 'target'],
        fixes: rareClassFixes(evidence, neglecting),
      },
    ];
  },
};

/** Each half of the rows is judged by a threshold from the other. */
function tryThreshold(evidence: Evidence): { before: number; after: number } | undefined {
  const { dataset } = evidence;
  const { positive, train } = dataset;
  const predicted = outOfFoldOf(evidence, evidence.leader);
  if (positive === undefined || !predicted?.probabilities) return undefined;
  const y = takeNumbers(train.y, predicted.rows);
  const chances = positiveProbabilities(predicted, positive);
  const cuts = [1, 0].map((parity) => {
    const half = rowsWhere(y.length, (row) => row % 2 === parity);
    return tuneThreshold({ y: takeNumbers(y, half) }, takeNumbers(chances, half), positive, 'balanced_accuracy');
  });
  const tuned = chances.map((chance, row) => (chance > cuts[row % 2] ? positive : 1 - positive));
  const [before, after] = [predicted.values, tuned].map(
    (values) => scorePrediction({ y }, { values }, dataset, ['balanced_accuracy']).balanced_accuracy!,
  );
  return { before, after };
}

function remedyOfMembers({ spec }: Contender, { contenders }: Evidence): string | undefined {
  const members = contenders.filter((other) => memberNames(spec).includes(other.spec.name));
  // A combiner takes its members' predictions before any threshold.
  const attend = ({ spec: own, ...rest }: Contender) => remedyOf({ ...rest, spec: { ...own, threshold: undefined } });
  return members.some(attend) ? 'is built from models that make up for it' : undefined;
}

function remedyOf({ spec, result }: Contender): string | undefined {
  const { class_weight, priors } = { ...spec.params, ...result.best_params };
  if (spec.threshold === 'tune') return 'uses a tuned threshold';
  if (spec.threshold !== undefined && spec.threshold !== 0.5) return `uses a threshold of ${spec.threshold}`;
  if (class_weight != null || priors != null) return 'weighs the classes';
  return spec.steps.some(isSampler) ? 'is fitted on resampled rows' : undefined;
}
