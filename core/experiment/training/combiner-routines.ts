// The second stage of a run: a combiner is fitted and scored on what its members predicted.
import { InputError, isShortage, messageOf } from '../../foundation/base/errors';
import type { Params } from '../../foundation/base/params';
import { defineRoutine } from '../../foundation/threads/routine';
import { joinPredictions, type Prediction, takePrediction } from '../../learn/evaluation/prediction';
import { scorePrediction } from '../../learn/evaluation/score';
import { concatenateRows } from '../../learn/evaluation/strata';
import type { OutOfFold } from '../../learn/models/combiner';
import { combinerOfType } from '../../learn/models/registry';
import type { FoldPlan } from '../dataset/fold-plan';
import { heldBy } from '../dataset/held-rows';
import { truthOfFold, truthOf } from './out-of-fold';
import { scoreFinal, settle, type FinalOrder, type FinalOutcome, type FoldOutcome } from './routines';
import type { Workload } from './workload';

/** What one member predicted with its winning candidate, before any threshold. */
export interface MemberPredictions {
  /** One for each fold of each repeat. */
  readonly folds: readonly Prediction[];
  readonly train: Prediction;
  readonly test: Prediction;
}

export interface SecondStage {
  readonly workload: Workload;
  readonly type: string;
  readonly members: readonly MemberPredictions[];
  readonly memberTypes?: readonly string[];
}

/**
 * The folds that a combiner may learn from before it is scored on one: the others of that repeat. In time order they
 * are the earlier ones, except for the first fold, which has only later ones.
 */
function teachingFolds({ kind, folds }: FoldPlan, scored?: number): number[] {
  const first = scored === undefined ? 0 : scored - (scored % folds);
  const others = Array.from({ length: folds }, (_, at) => first + at).filter((fold) => fold !== scored);
  return kind === 'time' && scored ? others.filter((fold) => fold < scored) : others;
}

/** What a combiner learns from. Shuffled splits overlap, so the rows of the `scored` fold are taken out of the others. */
function outOfFold({ workload, type, members, memberTypes = [] }: SecondStage, scored?: number): OutOfFold {
  const { folds: plan, train, classes } = workload;
  if (!plan) throw new InputError(`${type} learns from out-of-fold predictions; turn "cv" on.`);
  const folds = teachingFolds(plan, scored);
  const isScored = new Uint8Array(train.y.length);
  if (scored !== undefined) for (const row of heldBy(plan, scored)) isScored[row] = 1;
  const held = concatenateRows(folds.map((fold) => heldBy(plan, fold)));
  const rows = held.filter((row) => !isScored[row]);
  if (rows.length === 0)
    throw new InputError(`${type} has no rows to learn from but those it is scored on; use more folds.`);
  const usable = rows.length < held.length ? [...held.keys()].filter((at) => !isScored[held[at]]) : undefined;
  const joined = members.map((member) => joinPredictions(folds.map((fold) => member.folds[fold])));
  return {
    predictions: usable ? joined.map((prediction) => takePrediction(prediction, usable)) : joined,
    types: memberTypes,
    ...truthOf(workload, rows),
    classes,
  };
}

export const SCORE_COMBINER = defineRoutine(
  'experiment/combiner-fold',
  (
    stage: SecondStage,
    order: { readonly fold: number; readonly keep: boolean; readonly candidates: readonly Params[] },
  ) => {
    const { workload, type, members } = stage;
    const combiner = combinerOfType(type)!;
    const held = members.map(({ folds }) => folds[order.fold]);
    const truth = truthOfFold(workload, order.fold);
    return order.candidates.map((params): FoldOutcome => {
      try {
        const fitted = combiner.fit(params, workload.classes, () => outOfFold(stage, order.fold));
        const prediction = settle(combiner.combine(fitted, held), workload);
        const scores = scorePrediction(truth, prediction, workload, workload.metrics);
        return { scores, warnings: [], ...(order.keep && { prediction }) };
      } catch (error) {
        if (isShortage(error)) throw error;
        return { error: messageOf(error), warnings: [] };
      }
    });
  },
);

/** Its trained model lacks the members, which never leave the caller's thread. */
export const FIT_COMBINER = defineRoutine(
  'experiment/combiner',
  (stage: SecondStage, order: FinalOrder): FinalOutcome => {
    const { workload, type, members } = stage;
    const { classes } = workload;
    const combiner = combinerOfType(type)!;
    const state = combiner.fit(order.params, classes, () => outOfFold(stage));
    const ofMembers = (part: 'train' | 'test') => members.map((member) => member[part]);
    const predict = (part: 'train' | 'test') => settle(combiner.combine(state, ofMembers(part)), workload);
    const model = { type, classMap: { present: [...classes.keys()], total: classes.length }, state };
    return {
      ...scoreFinal(workload, { train: predict('train'), test: predict('test') }, order),
      chosenParams: combiner.chosenParams?.(state) ?? {},
      trained: { steps: [], features: [], model, threshold: order.threshold, floor: workload.floor },
      warnings: [],
    };
  },
);
